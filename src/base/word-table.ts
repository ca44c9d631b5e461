import { allocate, bufferWithRoom, textOf, utf8Of, viewOf, writeUtf8 } from "./bytes.js";
import { clamp, resized } from "./math/arrays.js";
import { ABSENT } from "./math/pair-index.js";
import { scramble } from "./math/random.js";

/** Stands among the ids from `scan` where a line ends. */
export const LINE_END = -1;

const isSpace = new Uint8Array(256);
for (const byte of [0, 9, 10, 11, 12, 13, 28, 29, 30, 31, 32]) isSpace[byte] = 1;
/** The ASCII part of the white space in `symbols.ts`. A copy, as V8 reads a constant slower once it is exported. */
export const IS_SPACE = isSpace.slice();

/**
 * A key is four integers. A word of up to 15 bytes is its own key: its bytes, padded with zeros, and its length.
 * A longer one has its first 12 bytes, and a negative hash of the rest.
 */
const KEY = 4;
const KEY_BYTES = 16;
const LONG_KEY_BYTES = 12;
/** By a word's length, the masks that leave its bytes of a key. */
const KEY_MASKS = new Int32Array(KEY * KEY_BYTES).map(
  (_, at) => 256 ** clamp((at >> 2) - 4 * (at & 3), 0, 4) - 1,
);

/** What a cache over a table takes for each word, with its own data and the arrays that it has outgrown. */
export const CACHE_BYTES_PER_WORD = 200;
/** Up to this many words, no table by word needs prefetching. */
export const FITS_IN_CACHE = 10_000;

const BATCH_BYTES = 4096;
/** The place, after those of a batch, of a word that is looked up alone. */
const SINGLE = BATCH_BYTES;

// Room for one batch, shared by all tables. V8 builds the address of a module's private constant into the code,
// and checks any other array again at each use.
/** Word `n` lies between spaces `n` and `n + 1`, and may be empty. */
const spaces = new Int32Array(BATCH_BYTES + 2);
const sought = new Int32Array(KEY * (SINGLE + 1));
/** For each word its hash, and then the entry in the first slot where it may be. */
const guesses = new Int32Array(BATCH_BYTES);
const found = new Int32Array(BATCH_BYTES + 1);

/** Numbers byte strings in order of arrival, straight from the input's bytes and with no object per word. */
export class WordTable {
  size = 0;
  /** All words, end to end. Word `id` lies between `start(id)` and `start(id + 1)`. */
  bytes: Uint8Array = allocate(1 << 12);
  private starts = new Uint32Array(256);
  /** By entry, which is an id plus one. The common words come early, and so lie together in the processor's cache. */
  private keys = new Int32Array(KEY * 256);
  /** Open addressing. A slot has an entry in its low `bits`, and above them the part of the hash that did not pick it. */
  private slots = new Int32Array(512);
  private bits = 9;
  /** Keeps the compiler from dropping the reads that only fill the cache. */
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
    return textOf(this.bytes, this.starts[id], this.starts[id + 1]);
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
    setKey(SINGLE, source, start, end);
    return this.intern(SINGLE, source, start, end);
  }

  addText(word: string): number {
    // Written where a new word would go, and kept only if it is new.
    const start = this.starts[this.size];
    this.bytes = bufferWithRoom(this.bytes, start + 3 * word.length);
    return this.add(this.bytes, start, writeUtf8(word, this.bytes, start));
  }

  find(source: Uint8Array, start: number, end: number): number {
    setKey(SINGLE, source, start, end);
    return this.idAt(this.slotOf(SINGLE, source, start, end));
  }

  findText(word: string): number {
    const bytes = utf8Of(word);
    return this.find(bytes, 0, bytes.length);
  }

  /**
   * Cuts `text`, which ends in white space, into words, and yields their ids and `LINE_END`s in batches.
   * A batch is valid until the next is asked for, of any table.
   */
  *scan(text: Uint8Array): Generator<Int32Array> {
    const view = viewOf(text);
    for (let start = 0, lastSpace = -1; start < text.length; start += BATCH_BYTES) {
      spaces[0] = lastSpace;
      const count = findSpaces(text, view, start, Math.min(start + BATCH_BYTES, text.length));
      lastSpace = spaces[count];
      setKeys(text, view, count);
      this.guess(count);
      yield found.subarray(0, this.internBatch(text, count));
    }
  }

  /** Reads the slots of a batch, and touches their keys. With no branch between them, the cache misses overlap. */
  private guess(count: number): void {
    const { keys, slots, bits } = this;
    const entryMask = slots.length - 1;
    for (let word = 0; word < count; word++) guesses[word] = slots[guesses[word] >>> (32 - bits)] & entryMask;
    if (this.size <= FITS_IN_CACHE) return;
    let touched = 0;
    for (let word = 0; word < count; word++) touched ^= keys[KEY * guesses[word]];
    this.touched = touched;
  }

  /** Fills `found`, and returns with how many. */
  private internBatch(text: Uint8Array, count: number): number {
    const { keys } = this;
    let length = 0;
    for (let word = 0; word < count; word++) {
      const start = spaces[word] + 1;
      const end = spaces[word + 1];
      if (end > start) {
        const entry = guesses[word];
        found[length++] =
          end - start < KEY_BYTES && isSought(keys, entry, word)
            ? entry - 1
            : this.intern(word, text, start, end);
      }
      if (text[end] === 10) found[length++] = LINE_END;
    }
    return length;
  }

  private idAt(slot: number): number {
    return (this.slots[slot] & (this.slots.length - 1)) - 1;
  }

  /** The word's slot, or the free one where it belongs. */
  private slotOf(word: number, source: Uint8Array, start: number, end: number): number {
    const { slots, keys, bits } = this;
    const hash = hashAt(sought, word);
    for (let slot = hash >>> (32 - bits); ; slot = (slot + 1) & (slots.length - 1)) {
      if (slots[slot] === 0) return slot;
      const entry = slots[slot] ^ (hash << bits);
      if (entry >>> bits !== 0 || !isSought(keys, entry, word)) continue;
      if (end - start < KEY_BYTES || this.endsAlike(entry - 1, source, start, end)) return slot;
    }
  }

  private endsAlike(id: number, source: Uint8Array, start: number, end: number): boolean {
    const { bytes } = this;
    const stored = this.starts[id];
    if (this.starts[id + 1] - stored !== end - start) return false;
    for (let at = LONG_KEY_BYTES; at < end - start; at++)
      if (bytes[stored + at] !== source[start + at]) return false;
    return true;
  }

  private intern(word: number, source: Uint8Array, start: number, end: number): number {
    const slot = this.slotOf(word, source, start, end);
    const id = this.idAt(slot);
    return id === ABSENT ? this.insert(word, source, start, end, slot) : id;
  }

  private insert(word: number, source: Uint8Array, start: number, end: number, slot: number): number {
    let stored = this.starts[this.size];
    this.bytes = bufferWithRoom(this.bytes, stored + end - start);
    const { bytes, keys } = this;
    for (let at = start; at < end; at++) bytes[stored++] = source[at];
    const entry = ++this.size;
    this.starts[entry] = stored;
    for (let part = 0; part < KEY; part++) keys[KEY * entry + part] = sought[KEY * word + part];
    this.slots[slot] = (hashAt(sought, word) << this.bits) | entry;
    if (entry + 1 === this.starts.length) this.grow();
    return entry - 1;
  }

  private grow(): void {
    // Fresh memory is slow to touch, so a table skips sizes while it is small.
    const bits = (this.bits += this.bits < 21 ? 2 : 1);
    const slots = (this.slots = new Int32Array(2 ** bits));
    this.starts = resized(this.starts, slots.length / 2);
    const keys = (this.keys = resized(this.keys, KEY * this.starts.length));
    for (let entry = 1; entry <= this.size; entry++) {
      const hash = hashAt(keys, entry);
      let slot = hash >>> (32 - bits);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = (hash << bits) | entry;
    }
  }
}

/** Fills `spaces` after its first, with no branch on where a word ends. Returns with how many. */
function findSpaces(text: Uint8Array, view: DataView, start: number, end: number): number {
  let count = 0;
  let at = start;
  for (; at + 32 <= end; at += 32) {
    let low =
      lowBytes(view, at) |
      (lowBytes(view, at + 8) << 8) |
      (lowBytes(view, at + 16) << 16) |
      (lowBytes(view, at + 24) << 24);
    for (; low !== 0; low &= low - 1) {
      const place = (at + 31 - Math.clz32(low & (0 - low))) | 0;
      spaces[count + 1] = place;
      count += isSpace[text[place]];
    }
  }
  for (; at < end; at++) if (isSpace[text[at]]) spaces[++count] = at;
  return count;
}

/** A bit for each of eight bytes that is at or under the space character. */
function lowBytes(view: DataView, at: number): number {
  const first = view.getInt32(at, true);
  const second = view.getInt32(at + 4, true);
  const a = ~(((first & 0x7f7f7f7f) + 0x5f5f5f5f) | first) & 0x80808080;
  const b = ~(((second & 0x7f7f7f7f) + 0x5f5f5f5f) | second) & 0x80808080;
  return Math.imul((a >>> 7) | (b >>> 3), 0x01020408) >>> 24;
}

/** Fills `sought`, and `guesses` with hashes. */
function setKeys(text: Uint8Array, view: DataView, count: number): void {
  const last = text.length - KEY_BYTES;
  for (let word = 0; word < count; word++) {
    const start = spaces[word] + 1;
    const length = spaces[word + 1] - start;
    if (length >= KEY_BYTES || start > last) {
      setKey(word, text, start, start + length);
      guesses[word] = hashAt(sought, word);
      continue;
    }
    const key = KEY * word;
    const mask = KEY * length;
    guesses[word] = hashKey(
      (sought[key] = view.getInt32(start, true) & KEY_MASKS[mask]),
      (sought[key + 1] = view.getInt32(start + 4, true) & KEY_MASKS[mask + 1]),
      (sought[key + 2] = view.getInt32(start + 8, true) & KEY_MASKS[mask + 2]),
      (sought[key + 3] = (view.getInt32(start + 12, true) & KEY_MASKS[mask + 3]) | (length << 24)),
    );
  }
}

function setKey(word: number, source: Uint8Array, start: number, end: number): void {
  const key = KEY * word;
  const isLong = end - start >= KEY_BYTES;
  sought[key] = sought[key + 1] = sought[key + 2] = 0;
  sought[key + 3] = isLong
    ? hashBytes(source, start + LONG_KEY_BYTES, end) | 0x80000000
    : (end - start) << 24;
  for (let at = 0, length = isLong ? LONG_KEY_BYTES : end - start; at < length; at++)
    sought[key + (at >> 2)] |= source[start + at] << (at << 3);
}

function isSought(keys: Int32Array, entry: number, word: number): boolean {
  const key = KEY * entry;
  const at = KEY * word;
  return (
    ((keys[key] ^ sought[at]) |
      (keys[key + 1] ^ sought[at + 1]) |
      (keys[key + 2] ^ sought[at + 2]) |
      (keys[key + 3] ^ sought[at + 3])) ===
    0
  );
}

function hashAt(keys: Int32Array, index: number): number {
  const at = KEY * index;
  return hashKey(keys[at], keys[at + 1], keys[at + 2], keys[at + 3]);
}

function hashKey(a: number, b: number, c: number, d: number): number {
  const hash =
    Math.imul(a, 0x9e3779b1) ^ Math.imul(b, 0x85ebca6b) ^ Math.imul(c, 0xc2b2ae35) ^ Math.imul(d, 0x165667b1);
  return Math.imul(hash ^ (hash >>> 15), 0x27d4eb2f);
}

/** FNV-1a. */
function hashBytes(source: Uint8Array, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ source[at], 0x01000193);
  return hash;
}
