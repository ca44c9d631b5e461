import { bufferWithRoom, viewOf, writeUtf8 } from "../io/bytes.js";
import { withRoom } from "../math/arrays.js";
import { ABSENT } from "../math/pair-index.js";
import { scramble } from "../math/random.js";

/** Stands among the ids from `scan` where a line ends. */
export const LINE_END = -1;

/** The ASCII part of the white space in `symbols.ts`. */
export const IS_SPACE = new Uint8Array(256);
for (const byte of [0, 9, 10, 11, 12, 13, 28, 29, 30, 31, 32]) IS_SPACE[byte] = 1;

/**
 * A key is three integers. A word of up to 11 bytes is its own key, padded with zeros, so finding it reads
 * one cache line and compares no bytes. A longer one has its first 8 bytes and a negative hash of the rest.
 */
const KEY_BYTES = 12;
const SLOT = 4;
const ENTRY = 3;

/** What a cache over a table takes for each word, with its own data and the arrays that it has outgrown. */
export const CACHE_BYTES_PER_WORD = 200;

const BATCH = 512;
/** Up to this many words, no table by word needs prefetching. */
export const FITS_IN_CACHE = 10_000;

/** Numbers byte strings in order of arrival, straight from the input's bytes and with no object per word. */
export class WordTable {
  size = 0;
  /** All words, end to end. Word `id` lies between `start(id)` and `start(id + 1)`. */
  bytes: Buffer = Buffer.allocUnsafeSlow(1 << 12);
  private starts = new Uint32Array(256);
  /** Open addressing. A slot is a key and an id plus one. */
  private slots = new Int32Array(SLOT * 256);
  private shift = 32 - 8;
  private readonly batch = new Int32Array(BATCH + 1);
  /** For each word of the batch: its key, and where it starts and ends. */
  private readonly keys = new Int32Array(3 * (BATCH + 2));
  private readonly spans = new Int32Array(2 * (BATCH + 1));
  private cursor = 0;
  /** Keeps the compiler from dropping `prefetch`. */
  private touched = 0;

  /** Forgets every word, and keeps the memory for the next ones. */
  clear(): void {
    this.size = 0;
    this.slots.fill(0);
  }

  start(id: number): number {
    return this.starts[id];
  }

  text(id: number): string {
    return this.bytes.toString(undefined, this.starts[id], this.starts[id + 1]);
  }

  texts(): string[] {
    return Array.from({ length: this.size }, (_, id) => this.text(id));
  }

  /** A copy of the words from `id` on. */
  since(id: number): { bytes: Uint8Array; ends: Uint32Array } {
    const start = this.starts[id];
    const bytes = new Uint8Array(this.bytes.subarray(start, this.starts[this.size]));
    return { bytes, ends: this.starts.slice(id + 1, this.size + 1).map((end) => end - start) };
  }

  /** Orders two words by their bytes. */
  compare(a: number, b: number): number {
    const { bytes, starts } = this;
    let atA = starts[a];
    let atB = starts[b];
    for (; atA < starts[a + 1] && atB < starts[b + 1]; atA++, atB++) {
      if (bytes[atA] !== bytes[atB]) return bytes[atA] - bytes[atB];
    }
    return starts[a + 1] - atA - (starts[b + 1] - atB);
  }

  hashOf(id: number): number {
    return scramble(hashBytes(this.bytes, this.starts[id], this.starts[id + 1]));
  }

  add(source: Uint8Array, start: number, end: number): number {
    this.setKey(BATCH + 1, source, start, end);
    return this.intern(BATCH + 1, source, start, end);
  }

  addText(word: string): number {
    // Written where a new word would go, and kept only if it is new.
    const start = this.starts[this.size];
    this.bytes = bufferWithRoom(this.bytes, start + 3 * word.length);
    return this.add(this.bytes, start, writeUtf8(word, this.bytes, start));
  }

  find(source: Uint8Array, start: number, end: number): number {
    this.setKey(BATCH + 1, source, start, end);
    return this.slots[this.slotOf(BATCH + 1, source, start, end) + ENTRY] - 1;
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
    const view = viewOf(text);
    for (this.cursor = 0; this.cursor < text.length;) {
      const count = this.cutWords(text, view);
      if (this.size > FITS_IN_CACHE) this.prefetch(count);
      this.internBatch(text, count);
      yield this.batch.subarray(0, count);
    }
  }

  /** Fills `keys` and `spans`. A short word's end is found without a branch on its length. */
  private cutWords(text: Uint8Array, view: DataView): number {
    const { keys, spans } = this;
    const isSpace = IS_SPACE;
    let at = this.cursor;
    let count = 0;
    while (at < text.length && count < BATCH) {
      let end = at;
      if (at + KEY_BYTES < text.length) {
        const a = view.getInt32(at, true);
        const b = view.getInt32(at + 4, true);
        const c = view.getInt32(at + 8, true);
        const maskA = beforeSpace(a);
        const maskB = beforeSpace(b) & (maskA >> 31);
        const maskC = beforeSpace(c) & (maskB >> 31) & 0xffffff;
        keys[3 * count] = a & maskA;
        keys[3 * count + 1] = b & maskB;
        keys[3 * count + 2] = c & maskC;
        end += (96 - Math.clz32(maskA) - Math.clz32(maskB) - Math.clz32(maskC)) >> 3;
      }
      if (isSpace[text[end]] === 0) {
        while (isSpace[text[end]] === 0) end++;
        this.setKey(count, text, at, end);
      }
      if (end > at) {
        spans[2 * count] = at;
        spans[2 * count++ + 1] = end;
      }
      if (text[end] === 10) spans[2 * count++] = LINE_END;
      at = end + 1;
    }
    this.cursor = at;
    return count;
  }

  /** Touches the slots that the batch will need. With no branch between them, the cache misses overlap. */
  private prefetch(count: number): void {
    const { keys, slots } = this;
    let touched = 0;
    for (let word = 0; word < count; word++) touched ^= slots[this.home(keys, 3 * word) + ENTRY];
    this.touched = touched;
  }

  private internBatch(text: Uint8Array, count: number): void {
    const { batch, spans } = this;
    for (let word = 0; word < count; word++) {
      const start = spans[2 * word];
      batch[word] = start < 0 ? LINE_END : this.intern(word, text, start, spans[2 * word + 1]);
    }
  }

  private setKey(word: number, source: Uint8Array, start: number, end: number): void {
    const { keys } = this;
    const isLong = end - start >= KEY_BYTES;
    keys[3 * word] = keys[3 * word + 1] = 0;
    keys[3 * word + 2] = isLong ? hashBytes(source, start + 8, end) | 0x80000000 : 0;
    for (let at = 0, length = isLong ? 8 : end - start; at < length; at++) {
      keys[3 * word + (at >> 2)] |= source[start + at] << (at << 3);
    }
  }

  private home(keys: Int32Array, at: number): number {
    const hash =
      Math.imul(keys[at], 0x9e3779b1) ^
      Math.imul(keys[at + 1], 0x85ebca6b) ^
      Math.imul(keys[at + 2], 0xc2b2ae35);
    return SLOT * (Math.imul(hash ^ (hash >>> 15), 0x27d4eb2f) >>> this.shift);
  }

  private slotOf(word: number, source: Uint8Array, start: number, end: number): number {
    const { slots, keys } = this;
    const at = 3 * word;
    for (let slot = this.home(keys, at); ; slot = (slot + SLOT) & (slots.length - 1)) {
      if (
        ((slots[slot] ^ keys[at]) | (slots[slot + 1] ^ keys[at + 1]) | (slots[slot + 2] ^ keys[at + 2])) ===
        0
      ) {
        if (keys[at + 2] >= 0 || this.endsAlike(slots[slot + ENTRY] - 1, source, start, end)) return slot;
      } else if (slots[slot + ENTRY] === 0) return slot;
    }
  }

  private endsAlike(id: number, source: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    const stored = this.starts[id];
    if (this.starts[id + 1] - stored !== end - start) return false;
    for (let at = 8; at < end - start; at++) if (bytes[stored + at] !== source[start + at]) return false;
    return true;
  }

  private intern(word: number, source: Uint8Array, start: number, end: number): number {
    const slot = this.slotOf(word, source, start, end);
    const id = this.slots[slot + ENTRY] - 1;
    return id === ABSENT ? this.insert(word, source, start, end, slot) : id;
  }

  private insert(word: number, source: Uint8Array, start: number, end: number, slot: number): number {
    let stored = this.starts[this.size];
    this.bytes = bufferWithRoom(this.bytes, stored + end - start);
    const { bytes, slots } = this;
    for (let at = start; at < end; at++) bytes[stored++] = source[at];
    this.starts = withRoom(this.starts, this.size + 2);
    this.starts[++this.size] = stored;
    for (let part = 0; part < ENTRY; part++) slots[slot + part] = this.keys[3 * word + part];
    slots[slot + ENTRY] = this.size;
    if (this.size > (0.65 * slots.length) / SLOT) this.rehash();
    return this.size - 1;
  }

  private rehash(): void {
    const old = this.slots;
    // Fresh memory is slow to touch, so a table skips sizes while it is small.
    const growth = old.length < SLOT << 18 ? 2 : 1;
    const slots = (this.slots = new Int32Array(old.length << growth));
    this.shift -= growth;
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + ENTRY] === 0) continue;
      let slot = this.home(old, from);
      while (slots[slot + ENTRY] !== 0) slot = (slot + SLOT) & (slots.length - 1);
      for (let part = 0; part < SLOT; part++) slots[slot + part] = old[from + part];
    }
  }
}

/** A mask of those of four bytes that come before the first at or under the space character. */
function beforeSpace(four: number): number {
  const low = (four - 0x21212121) & ~four & 0x80808080;
  return (((low & (0 - low)) >>> 7) - 1) | 0;
}

/** FNV-1a. */
function hashBytes(source: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
  return hash;
}
