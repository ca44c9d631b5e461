import { withRoom } from "../math/arrays.js";
import { ABSENT } from "../math/pair-index.js";
import { mix } from "../math/random.js";

/** Stands among the ids from `scan` where a line ends. */
export const LINE_END = -1;

const FNV_OFFSET = 0x811c9dc5 | 0;
const FNV_PRIME = 0x01000193;

/** The ASCII part of the white space in `symbols.ts`. */
export const IS_SPACE = new Uint8Array(256);
for (const byte of [0, 9, 10, 11, 12, 13, 28, 29, 30, 31, 32]) IS_SPACE[byte] = 1;

/** Numbers byte strings in order of arrival, straight from the input's bytes and with no object per word. */
export class WordTable {
  size = 0;
  /** All words, end to end. Word `id` lies between `start(id)` and `start(id + 1)`. */
  bytes: Buffer = Buffer.allocUnsafeSlow(1 << 12);
  private starts = new Uint32Array(256);
  /** Open addressing over pairs of a hash and an id plus one. */
  private slots = new Int32Array(2 * 1024);
  private readonly batch = new Int32Array(1 << 14);
  private cursor = 0;

  get byteLength(): number {
    return this.bytes.length + this.starts.byteLength + this.slots.byteLength;
  }

  start(id: number): number {
    return this.starts[id];
  }

  text(id: number): string {
    return this.bytes.toString("utf8", this.starts[id], this.starts[id + 1]);
  }

  texts(): string[] {
    return Array.from({ length: this.size }, (_, id) => this.text(id));
  }

  /** Orders two words by their bytes. */
  compare(a: number, b: number): number {
    const { bytes, starts } = this;
    let [atA, atB] = [starts[a], starts[b]];
    for (; atA < starts[a + 1] && atB < starts[b + 1]; atA++, atB++) {
      if (bytes[atA] !== bytes[atB]) return bytes[atA] - bytes[atB];
    }
    return starts[a + 1] - atA - (starts[b + 1] - atB);
  }

  hashOf(id: number): number {
    return mix(hashBytes(this.bytes, this.starts[id], this.starts[id + 1]));
  }

  add(source: Uint8Array, start: number, end: number): number {
    return this.intern(source, start, end, hashBytes(source, start, end));
  }

  addText(word: string): number {
    // Written where a new word would go, and kept only if it is new.
    const start = this.starts[this.size];
    this.reserve(start + 3 * word.length);
    return this.add(this.bytes, start, start + this.bytes.write(word, start));
  }

  find(source: Uint8Array, start: number, end: number): number {
    return this.slots[this.slotOf(source, start, end, hashBytes(source, start, end)) + 1] - 1;
  }

  findText(word: string): number {
    const bytes = Buffer.from(word);
    return this.find(bytes, 0, bytes.length);
  }

  /**
   * Cuts `text`, which ends in white space, into words, and yields their ids and `LINE_END`s in batches.
   * A batch is valid until the next is asked for.
   */
  *scan(text: Uint8Array): Generator<Int32Array> {
    for (let at = 0; at < text.length; at = this.cursor)
      yield this.batch.subarray(0, this.scanBatch(text, at));
  }

  private scanBatch(text: Uint8Array, at: number): number {
    const { batch } = this;
    let count = 0;
    while (at < text.length && count < batch.length) {
      let byte = text[at];
      if (IS_SPACE[byte] === 1) {
        if (byte === 10) batch[count++] = LINE_END;
        at++;
        continue;
      }
      const start = at;
      let hash = FNV_OFFSET;
      do {
        hash = Math.imul(hash ^ byte, FNV_PRIME);
        byte = text[++at];
      } while (byte > 32 || IS_SPACE[byte] === 0);
      batch[count++] = this.intern(text, start, at, hash);
    }
    this.cursor = at;
    return count;
  }

  private intern(source: Uint8Array, start: number, end: number, hash: number): number {
    const slot = this.slotOf(source, start, end, hash);
    const id = this.slots[slot + 1] - 1;
    return id === ABSENT ? this.insert(source, start, end, hash, slot) : id;
  }

  private slotOf(source: Uint8Array, start: number, end: number, hash: number): number {
    const { slots, bytes, starts } = this;
    const mask = slots.length - 2;
    for (let slot = firstSlot(hash) & mask; ; slot = (slot + 2) & mask) {
      const entry = slots[slot + 1];
      if (entry === 0) return slot;
      if (slots[slot] !== hash) continue;
      let stored = starts[entry - 1];
      if (starts[entry] - stored !== end - start) continue;
      let at = start;
      while (at < end && source[at] === bytes[stored++]) at++;
      if (at === end) return slot;
    }
  }

  private insert(source: Uint8Array, start: number, end: number, hash: number, slot: number): number {
    let stored = this.starts[this.size];
    this.reserve(stored + end - start);
    const { bytes } = this;
    for (let at = start; at < end; at++) bytes[stored++] = source[at];
    this.starts = withRoom(this.starts, this.size + 2);
    this.starts[++this.size] = stored;
    this.slots[slot] = hash;
    this.slots[slot + 1] = this.size;
    if (this.size > 0.3 * this.slots.length) this.rehash();
    return this.size - 1;
  }

  private reserve(length: number): void {
    if (length <= this.bytes.length) return;
    const grown = Buffer.allocUnsafeSlow(Math.ceil(length * 1.5));
    this.bytes.copy(grown);
    this.bytes = grown;
  }

  private rehash(): void {
    const old = this.slots;
    const slots = (this.slots = new Int32Array(old.length * 2));
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let slot = firstSlot(old[from]) & mask;
      while (slots[slot + 1] !== 0) slot = (slot + 2) & mask;
      slots[slot] = old[from];
      slots[slot + 1] = old[from + 1];
    }
  }
}

function hashBytes(source: Uint8Array, start: number, end: number): number {
  let hash = FNV_OFFSET;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], FNV_PRIME);
  return hash;
}

function firstSlot(hash: number): number {
  return (hash ^ (hash >>> 15)) << 1;
}
