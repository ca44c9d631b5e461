import { COPY_SLACK, bufferWithRoom, copyBytes, viewOf, writeUtf8 } from "../io/bytes.js";
import { LINE_FEED } from "../io/lines.js";
import { withRoom } from "../math/arrays.js";
import { emptyChangeHistogram } from "./normalize.js";
import { CACHE_BYTES_PER_WORD, WordTable } from "./word-table.js";

const SPACE = 32;
/** Words are looked up, learnt and copied this many at a time, so that each step has the cache to itself. */
const WORDS_AT_ONCE = 1 << 16;
const PREFETCHED_WORDS = 256;

/** A rule that maps each space-separated word of a text to tokens, whatever its neighbours. */
export interface WordRule {
  /** The tokens that open a line that has any. */
  opening: string[];
  tokensOf(word: string): string[];
  /** What normalization did in the last call of `tokensOf`. */
  readonly changes: number;
}

/** Applies a word rule to blocks of text. Each distinct word is worked out once, and its bytes are copied after that. */
export class Rewriter {
  readonly changes = emptyChangeHistogram();
  private readonly words = new WordTable();
  /** For each word: where its output starts in `outputs`, and what normalization changed. */
  private entries = new Int32Array(1024);
  private outputs: Buffer = Buffer.allocUnsafeSlow(1 << 16);
  private known = 0;
  private readonly pending = new Int32Array(2 * WORDS_AT_ONCE);
  private readonly opening: Buffer;
  private result: Buffer = Buffer.alloc(0);
  private length = 0;
  private lineStart = 0;
  private lineState: "id" | "empty" | "open";
  private touched = 0;

  constructor(
    private readonly rule: WordRule,
    private readonly cacheBytes: number,
    /** Whether each line starts with an utterance id, which is copied as it is. */
    private readonly ids: boolean,
  ) {
    this.opening = Buffer.from(rule.opening.map((token) => `${token} `).join(""));
    this.lineState = ids ? "id" : "empty";
  }

  /** One output line for each line of `text`. */
  rewrite(text: Uint8Array): Buffer {
    if (this.words.size * CACHE_BYTES_PER_WORD + this.entries[2 * this.known] > this.cacheBytes) {
      this.words.clear();
      this.known = 0;
    }
    this.result = Buffer.allocUnsafeSlow(2 * text.length);
    this.length = this.lineStart = 0;
    let count = 0;
    for (const batch of this.words.scan(text)) {
      this.pending.set(batch, count);
      count += batch.length;
      if (count < WORDS_AT_ONCE) continue;
      this.writePending(count);
      count = 0;
    }
    this.writePending(count);
    return this.result.subarray(0, this.length);
  }

  private writePending(count: number): void {
    while (this.known < this.words.size) this.learn(this.known++);
    const outputs = viewOf(this.outputs);
    for (let start = 0; start < count; start += PREFETCHED_WORDS) {
      const end = Math.min(start + PREFETCHED_WORDS, count);
      this.result = bufferWithRoom(this.result, this.length + this.measure(start, end) + COPY_SLACK);
      this.copy(start, end, outputs, viewOf(this.result));
    }
  }

  private learn(id: number): void {
    const tokens = this.rule.tokensOf(this.words.text(id));
    this.entries = withRoom(this.entries, 2 * id + 3);
    let end = this.entries[2 * id];
    for (const token of tokens) {
      this.outputs = bufferWithRoom(this.outputs, end + 3 * token.length + 1 + COPY_SLACK);
      end = writeUtf8(token, this.outputs, end);
      this.outputs[end++] = SPACE;
    }
    this.entries[2 * id + 1] = this.rule.changes;
    this.entries[2 * id + 2] = end;
  }

  /** At least the bytes that these words will write. It also brings them into the cache, with the misses overlapping. */
  private measure(start: number, end: number): number {
    const { pending, entries, outputs, words } = this;
    let bytes = (end - start) * (this.opening.length + 1);
    let touched = 0;
    for (let at = start; at < end; at++) {
      const id = pending[at] & ~(pending[at] >> 31); // a line end reads as word 0
      bytes += entries[2 * id + 2] - entries[2 * id];
      touched ^= outputs[entries[2 * id]];
      if (this.ids) bytes += Math.max(words.start(id + 1) - words.start(id), 0);
    }
    this.touched = touched;
    return bytes;
  }

  private copy(start: number, end: number, outputs: DataView, result: DataView): void {
    const { pending, entries, changes } = this;
    for (let at = start; at < end; at++) {
      const id = pending[at];
      if (id < 0) this.endLine();
      else if (this.lineState === "id") this.copyId(id);
      else {
        changes[entries[2 * id + 1]]++;
        if (entries[2 * id] === entries[2 * id + 2]) continue;
        if (this.lineState === "empty") this.openLine();
        this.length = copyBytes(outputs, entries[2 * id], entries[2 * id + 2], result, this.length);
      }
    }
  }

  private copyId(id: number): void {
    const { words } = this;
    this.length += words.bytes.copy(this.result, this.length, words.start(id), words.start(id + 1));
    this.result[this.length++] = SPACE;
    this.lineState = "empty";
  }

  private openLine(): void {
    for (let at = 0; at < this.opening.length; at++) this.result[this.length++] = this.opening[at];
    this.lineState = "open";
  }

  private endLine(): void {
    if (this.length > this.lineStart) this.length--; // the space after the last token
    this.result[this.length++] = LINE_FEED;
    this.lineStart = this.length;
    this.lineState = this.ids ? "id" : "empty";
  }
}
