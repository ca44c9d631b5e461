import { LINE_FEED } from "../io/lines.js";
import { withRoom } from "../math/arrays.js";
import { emptyChangeHistogram } from "./normalize.js";
import { LINE_END, WordTable } from "./word-table.js";

const SPACE = 32;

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
  private words = new WordTable();
  /** For each word: where its output starts in `outputs`, and what normalization changed. */
  private entries = new Int32Array(1024);
  private outputs: Buffer = Buffer.allocUnsafeSlow(1 << 16);
  private known = 0;
  private readonly opening: Buffer;
  private result: Buffer = Buffer.alloc(0);
  private length = 0;
  private lineStart = 0;
  private lineState: "id" | "empty" | "open";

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
    if (this.words.byteLength + this.entries.byteLength + this.outputs.length > this.cacheBytes) {
      [this.words, this.known] = [new WordTable(), 0];
      [this.entries, this.outputs] = [new Int32Array(1024), Buffer.allocUnsafeSlow(1 << 16)];
    }
    this.result = Buffer.allocUnsafeSlow(2 * text.length);
    this.length = this.lineStart = 0;
    for (const batch of this.words.scan(text)) {
      while (this.known < this.words.size) this.learn(this.known++);
      this.copyBatch(batch);
    }
    return this.result.subarray(0, this.length);
  }

  private learn(id: number): void {
    const tokens = this.rule.tokensOf(this.words.text(id));
    const output = tokens.length ? `${tokens.join(" ")} ` : "";
    this.entries = withRoom(this.entries, 2 * id + 3);
    const start = this.entries[2 * id];
    this.outputs = grown(this.outputs, start + 3 * output.length);
    this.entries[2 * id + 1] = this.rule.changes;
    this.entries[2 * id + 2] = start + this.outputs.write(output, start);
  }

  private copyBatch(batch: Int32Array): void {
    const { entries, outputs, words } = this;
    for (let at = 0; at < batch.length; at++) {
      const id = batch[at];
      if (id === LINE_END) this.endLine();
      else if (this.lineState === "id") {
        this.append(words.bytes, words.start(id), words.start(id + 1));
        this.append(Buffer.of(SPACE), 0, 1);
        this.lineState = "empty";
      } else {
        this.changes[entries[2 * id + 1]]++;
        if (entries[2 * id] === entries[2 * id + 2]) continue;
        if (this.lineState === "empty") this.append(this.opening, 0, this.opening.length);
        this.lineState = "open";
        this.append(outputs, entries[2 * id], entries[2 * id + 2]);
      }
    }
  }

  private append(source: Buffer, start: number, end: number): void {
    const result = (this.result = grown(this.result, this.length + end - start));
    let { length } = this;
    for (let at = start; at < end; at++) result[length++] = source[at];
    this.length = length;
  }

  private endLine(): void {
    if (this.length > this.lineStart) this.length--; // the space after the last token
    this.result = grown(this.result, this.length + 1);
    this.result[this.length++] = LINE_FEED;
    this.lineStart = this.length;
    this.lineState = this.ids ? "id" : "empty";
  }
}

function grown(buffer: Buffer, length: number): Buffer {
  if (length <= buffer.length) return buffer;
  const larger = Buffer.allocUnsafeSlow(Math.ceil(length * 1.5));
  buffer.copy(larger);
  return larger;
}
