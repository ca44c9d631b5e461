/** Rewrites text word by word through a cache. */
import { COPY_SLACK, bufferWithRoom, copyBytes, viewOf } from "../io/bytes.js";
import { withRoom } from "../math/arrays.js";
import { emptyChangeHistogram } from "../text/normalize.js";
import { type RuleResults, type WordBatch, type WordRule, applyRule } from "../text/word-rule.js";
import { CACHE_BYTES_PER_WORD, WordTable } from "../text/word-table.js";

const SPACE = 32;
const LINE_FEED = 10;
const PREFETCHED_WORDS = 256;

/** The words seen so far, and what each becomes. */
class Cache {
  readonly words = new WordTable();
  /** For each word: where its output starts in `outputs`, and what normalization changed. */
  entries = new Int32Array(1024);
  outputs: Buffer = Buffer.allocUnsafeSlow(1 << 16);
  private known = 0;

  get byteLength(): number {
    return this.words.size * CACHE_BYTES_PER_WORD + this.entries[2 * this.known];
  }

  learn({ bytes, ends, changes }: RuleResults): void {
    const entries = (this.entries = withRoom(this.entries, 2 * (this.known + ends.length) + 1));
    const start = entries[2 * this.known];
    const length = ends.at(-1) ?? 0;
    this.outputs = bufferWithRoom(this.outputs, start + length + COPY_SLACK);
    this.outputs.set(bytes.subarray(0, length), start);
    for (let word = 0; word < ends.length; word++) {
      entries[2 * this.known + 1] = changes[word];
      entries[2 * ++this.known] = start + ends[word];
    }
  }
}

/** A block of text as ids of a cache, and the words that it was the first to have. */
export interface ScannedBlock {
  cache: Cache;
  ids: Int32Array;
  newWords: WordBatch;
}

/**
 * Applies a word rule to blocks of text that end in white space. Each distinct word is worked out once, and its bytes are copied after that.
 * The rule may run elsewhere between `scan` and `write`, as long as blocks are written in the order of scanning.
 */
export class Rewriter {
  readonly changes = emptyChangeHistogram();
  private cache = new Cache();
  private scanned = new Int32Array(1 << 16);
  private readonly opening: Buffer;
  private result: Buffer = Buffer.alloc(0);
  private length = 0;
  private lineStart = 0;
  private lineState: "id" | "empty" | "open";
  /** Whether the last block ended inside a line, whose next token will need a space. */
  private owesSpace = false;
  private touched = 0;

  constructor(
    opening: string[],
    private readonly cacheBytes: number,
    /** Whether each line starts with an utterance id, which is copied as it is. */
    private readonly hasIds = false,
  ) {
    this.opening = Buffer.from(opening.map((token) => `${token} `).join(""));
    this.lineState = hasIds ? "id" : "empty";
  }

  /** One output line for each line of `text`. */
  rewrite(text: Uint8Array, rule: WordRule): Buffer {
    const block = this.scan(text);
    return Buffer.from(this.write(block, applyRule(rule, block.newWords)));
  }

  scan(text: Uint8Array): ScannedBlock {
    if (this.cache.byteLength > this.cacheBytes) this.cache = new Cache();
    const { cache } = this;
    const known = cache.words.size;
    let count = 0;
    for (const batch of cache.words.scan(text)) {
      this.scanned = withRoom(this.scanned, count + batch.length);
      this.scanned.set(batch, count);
      count += batch.length;
    }
    return { cache, ids: this.scanned.slice(0, count), newWords: cache.words.since(known) };
  }

  /** The result is valid until the next call. */
  write(block: ScannedBlock, results: RuleResults): Buffer {
    block.cache.learn(results);
    const outputs = viewOf(block.cache.outputs);
    this.length = this.lineStart = 0;
    if (this.owesSpace) this.result[this.length++] = SPACE;
    for (let start = 0; start < block.ids.length; start += PREFETCHED_WORDS) {
      const end = Math.min(start + PREFETCHED_WORDS, block.ids.length);
      this.result = bufferWithRoom(this.result, this.length + this.measure(block, start, end) + COPY_SLACK);
      this.copy(block, start, end, outputs, viewOf(this.result));
    }
    this.owesSpace = this.length > this.lineStart;
    return this.result.subarray(0, this.length - +this.owesSpace);
  }

  /** At least the bytes that these words will write. It also brings them into the cache, with the misses overlapping. */
  private measure(
    { ids, cache: { entries, outputs, words } }: ScannedBlock,
    start: number,
    end: number,
  ): number {
    let bytes = (end - start) * (this.opening.length + 1);
    let touched = 0;
    for (let at = start; at < end; at++) {
      const id = ids[at] & ~(ids[at] >> 31); // a line end reads as word 0
      bytes += entries[2 * id + 2] - entries[2 * id];
      touched ^= outputs[entries[2 * id]];
      if (this.hasIds) bytes += words.start(id + 1) - words.start(id);
    }
    this.touched = touched;
    return bytes;
  }

  private copy(
    { ids, cache }: ScannedBlock,
    start: number,
    end: number,
    outputs: DataView,
    result: DataView,
  ): void {
    const { entries } = cache;
    const { changes } = this;
    for (let at = start; at < end; at++) {
      const id = ids[at];
      if (id < 0) this.endLine();
      else if (this.lineState === "id") this.copyId(cache.words, id);
      else {
        changes[entries[2 * id + 1]]++;
        if (entries[2 * id] === entries[2 * id + 2]) continue;
        if (this.lineState === "empty") this.openLine();
        this.length = copyBytes(outputs, entries[2 * id], entries[2 * id + 2], result, this.length);
      }
    }
  }

  private copyId(words: WordTable, id: number): void {
    this.length += words.bytes.copy(this.result, this.length, words.start(id), words.start(id + 1));
    this.result[this.length++] = SPACE;
    this.lineState = "empty";
  }

  private openLine(): void {
    for (let at = 0; at < this.opening.length; at++) this.result[this.length++] = this.opening[at];
    this.lineState = "open";
  }

  private endLine(): void {
    // Kaldi's lexicon needs a `<w>` even in an empty transcript.
    if (this.hasIds && this.lineState === "empty") this.openLine();
    if (this.length > this.lineStart) this.length--; // the space after the last token
    this.result[this.length++] = LINE_FEED;
    this.lineStart = this.length;
    this.lineState = this.hasIds ? "id" : "empty";
  }
}
