import { IS_SPACE } from "../../base/word-table.js";
import { MB } from "../../system/threads/names.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { WorkerPool } from "../../system/threads/pool.js";
import { reclaimMemory } from "../../system/threads/reclaim.js";
import type { Resources } from "../../system/threads/resources.js";
import type { Corpus } from "../../text/corpus/stream.js";
import {
  applyRule,
  type RuleResults,
  type WordBatch,
  type WordRule,
} from "../../text/normalize/word-rule.js";
import { Rewriter, type ScannedBlock } from "./rewrite.js";
import { openingOf, ruleOf, type RuleSpec } from "./rule-spec.js";

/** Enough for the half million commonest words. The cache starts afresh when it is full. */
const CACHE_BYTES = 128 * MB;
/** Under this much text, a worker would still be starting when the work is done. */
const LEAST_BYTES_TO_SHARE = 2 * MB;
/** One thread scans and copies for all, and cannot feed more. */
const MOST_WORKERS = 7;
const PIECE_BYTES = MB / 2;

/** Scans and copies on this thread, while workers apply the rule to the words that are new. */
export class ParallelRewriter {
  /** How many blocks may be under way at once. The first ones have most of the new words, so scanning runs well ahead. */
  private readonly concurrency: number;
  private readonly rewriter: Rewriter;
  private readonly workers: number;
  private rule?: Promise<WordRule>;
  private readonly pool: WorkerPool<WordBatch, RuleResults>;
  private bytesSeen = 0;
  private isAlone = false;
  private piecesAlone = 0;

  constructor(
    private readonly spec: RuleSpec,
    hasIds: boolean,
    private readonly resources: Resources,
    private readonly expectedBytes = 0,
  ) {
    const { threads, mainBytes } = resources;
    this.rewriter = new Rewriter(openingOf(spec), Math.min(CACHE_BYTES, mainBytes / 3), hasIds);
    this.workers = Math.min(threads - 1, MOST_WORKERS);
    // One string crosses to a thread much faster than a list of morphs.
    this.pool = new WorkerPool("src/morphs/tokenize/rule-worker", {
      size: this.workers,
      data: () => JSON.stringify(spec),
      jobsEach: 16,
      isLean: true,
    });
    this.concurrency = this.workers ? Math.min(128, Math.ceil(mainBytes / (4 * MB))) : 1;
  }

  get changes(): Float64Array {
    return this.rewriter.changes;
  }

  /** A piece is valid until the next is asked for. */
  async *rewrite(corpus: Corpus, activity: string): AsyncGenerator<Buffer> {
    const scanned = corpus.stream(activity, ({ bytes }) => this.scan(bytes));
    const withResults = async (
      piece: ScannedBlock | Buffer,
    ): Promise<[ScannedBlock, RuleResults] | Buffer> =>
      Buffer.isBuffer(piece) ? piece : [piece, await this.apply(piece.newWords)];
    try {
      for await (const piece of mapInOrder(scanned, withResults, { concurrency: this.concurrency }))
        yield Buffer.isBuffer(piece) ? await this.rewriteAlone(piece) : this.rewriter.write(...piece);
    } finally {
      await this.pool.close();
    }
  }

  /**
   * A very long line goes in pieces, so that its ids and tokens are never all in memory. A huge one takes the
   * room that workers and scanning ahead would have had, so from there on the pieces are passed on as they are.
   */
  private *scan(bytes: Buffer): Generator<ScannedBlock | Buffer> {
    this.bytesSeen += bytes.length;
    this.isAlone ||= bytes.length > Math.max(this.resources.mainBytes / 8, 16 * PIECE_BYTES);
    for (let start = 0, end; start < bytes.length; start = end) {
      end = Math.min(start + PIECE_BYTES, bytes.length);
      while (!IS_SPACE[bytes[end - 1]]) end++;
      const piece = bytes.subarray(start, end);
      yield this.isAlone ? piece : this.rewriter.scan(piece);
    }
  }

  private async rewriteAlone(piece: Buffer): Promise<Buffer> {
    await this.pool.close();
    if (this.piecesAlone++ % 16 === 0) reclaimMemory(this.resources.memory);
    const block = this.rewriter.scan(piece);
    return this.rewriter.write(block, await this.applyHere(block.newWords));
  }

  private async apply(words: WordBatch): Promise<RuleResults> {
    if (this.workers > 0 && Math.max(this.bytesSeen, this.expectedBytes) >= LEAST_BYTES_TO_SHARE)
      return this.pool.run(words);
    return this.applyHere(words);
  }

  private async applyHere(words: WordBatch): Promise<RuleResults> {
    return applyRule(await (this.rule ??= ruleOf(this.spec)), words);
  }
}
