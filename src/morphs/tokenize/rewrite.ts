/** Rewrites text word by word through a cache. */
import { COPY_SLACK, bufferWithRoom, copyBytes, viewOf } from "../../base/bytes.js";
import { withRoom } from "../../base/math/arrays.js";
import { CACHE_BYTES_PER_WORD, LINE_END, WordTable } from "../../base/word-table.js";
import { emptyChangeHistogram } from "../../text/normalize/normalize.js";
import {
  type RuleResults,
  type WordBatch,
  type WordRule,
  applyRule,
} from "../../text/normalize/word-rule.js";

const SPACE = 32;
const LINE_FEED = 10;
const PREFETCHED_WORDS = 256;
/** For each of those: where its output starts and ends, and what normalization changed, or `LINE_END`. */
const spans = new Int32Array(3 * PREFETCHED_WORDS);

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
  private view = viewOf(this.result);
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
      const room = this.length + this.measure(block, start, end) + COPY_SLACK;
      if (room > this.result.length) this.view = viewOf((this.result = bufferWithRoom(this.result, room)));
      this.copy(block, start, end, outputs);
    }
    this.owesSpace = this.length > this.lineStart;
    return this.result.subarray(0, this.length - +this.owesSpace);
  }

  /** Fills `spans`, and returns at least the bytes that these words will write. Their cache misses overlap here. */
  private measure(
    { ids, cache: { entries, outputs, words } }: ScannedBlock,
    start: number,
    end: number,
  ): number {
    const count = end - start;
    let bytes = count * (this.opening.length + 1);
    for (let word = 0; word < count; word++) {
      const id = ids[start + word];
      const entry = 2 * (id & ~(id >> 31)); // a line end reads as word 0
      const from = entries[entry];
      const to = entries[entry + 2];
      spans[3 * word] = from;
      spans[3 * word + 1] = to;
      spans[3 * word + 2] = entries[entry + 1] | (id >> 31);
      bytes += to - from;
    }
    let touched = 0;
    for (let word = 0; word < count; word++) touched ^= outputs[spans[3 * word]];
    this.touched = touched;
    if (this.hasIds)
      for (const id of ids.subarray(start, end)) if (id >= 0) bytes += words.start(id + 1) - words.start(id);
    return bytes;
  }

  private copy({ ids, cache }: ScannedBlock, start: number, end: number, outputs: DataView): void {
    const { changes, view } = this;
    const count = end - start;
    for (let word = 0; word < count;) {
      if (spans[3 * word + 2] === LINE_END) this.endLine();
      else if (this.lineState === "id") this.copyId(cache.words, ids[start + word]);
      else if (spans[3 * word] === spans[3 * word + 1]) changes[spans[3 * word + 2]]++;
      else {
        if (this.lineState === "empty") this.openLine();
        let { length } = this;
        do {
          changes[spans[3 * word + 2]]++;
          length = copyBytes(outputs, spans[3 * word], spans[3 * word + 1], view, length);
        } while (++word < count && spans[3 * word + 2] !== LINE_END);
        this.length = length;
        continue;
      }
      word++;
    }
  }

  private copyId(words: WordTable, id: number): void {
    const word = words.bytes.subarray(words.start(id), words.start(id + 1));
    this.result.set(word, this.length);
    this.length += word.length;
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
