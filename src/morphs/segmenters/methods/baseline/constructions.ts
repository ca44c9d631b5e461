import { resized } from "../../../../base/math/arrays.js";
import { ABSENT } from "../../../../base/math/pair-index.js";
import { LONGEST_TRAINING_WORD } from "../../segmenter.js";

/** A string is six integers and its count, which together take half a cache line. */
const FIELDS = 8;
const START = 0;
const LENGTH = 1;
const HASH = 2;
const LEFT = 3;
const RIGHT = 4;
const SETTLED = 5;
/** Among floats, which are twice as wide. */
const COUNT = 3;

/** Spreads a hash into its high bits, which pick its slot and its bit of the filter. */
const SPREAD = 0x9e3779b1 | 0;

// Room for `findAffixes`. V8 builds the address of a module's private constant into the code.
const hashes = new Int32Array(2 * LONGEST_TRAINING_WORD);
const likely = new Int32Array(2 * LONGEST_TRAINING_WORD);
const guesses = new Int32Array(2 * LONGEST_TRAINING_WORD);

/**
 * The strings in use: words, morphs, and the parts in between, each a stretch of the training letters.
 * One that is split has two halves; one that is not is a morph. Only these are stored, and not every
 * substring, so memory is linear in the words and most lookups miss in a table that fits the cache.
 */
export class Constructions {
  /** One past the highest id ever used. */
  limit = 0;
  private fields: Int32Array;
  private floats: Float64Array;
  private readonly free: number[] = [];
  /** Open addressing over pairs of a hash and an id plus one. */
  private slots: Int32Array;
  /** Leaves the bits of a hash that index `slots`. The filter takes two more. */
  private shift: number;

  /** One bit for each hash that has been in use. It is small enough to stay in the cache, and turns most misses away. */
  private filter: Int32Array;
  /** The hash is a polynomial in this base, so those of all prefixes and suffixes take one pass each. */
  private readonly hashBase: number;
  /** Strings up to this length have a hash of their own. */
  private readonly exactLength: number;
  /** Keeps the compiler from dropping the reads that only fill the cache. */
  private touched = 0;

  constructor(
    private readonly letters: Int32Array,
    alphabetSize: number,
    words: number,
  ) {
    // Room from the start spares the copies. Memory that is never written costs nothing.
    this.fields = new Int32Array(FIELDS * (1024 + 2 * words));
    this.floats = new Float64Array(this.fields.buffer);
    const size = 2 ** Math.ceil(Math.log2(4096 + 5 * words));
    [this.slots, this.filter] = [new Int32Array(size), new Int32Array(size / 8)];
    this.shift = Math.clz32(size - 1);
    this.hashBase = Math.max(alphabetSize + 1, 7) | 1;
    this.exactLength = Math.floor(32 / Math.log2(this.hashBase));
  }

  start(id: number): number {
    return this.fields[id * FIELDS + START];
  }

  length(id: number): number {
    return this.fields[id * FIELDS + LENGTH];
  }

  count(id: number): number {
    return this.floats[id * (FIELDS / 2) + COUNT];
  }

  /** Returns the new count. */
  add(id: number, change: number): number {
    return (this.floats[id * (FIELDS / 2) + COUNT] += change);
  }

  /** `ABSENT` for a morph. */
  left(id: number): number {
    return this.fields[id * FIELDS + LEFT];
  }

  right(id: number): number {
    return this.fields[id * FIELDS + RIGHT];
  }

  /** A mark of the search's own. */
  settled(id: number): number {
    return this.fields[id * FIELDS + SETTLED];
  }

  setSettled(id: number, mark: number): void {
    this.fields[id * FIELDS + SETTLED] = mark;
  }

  setHalves(id: number, left: number, right: number): void {
    this.fields[id * FIELDS + LEFT] = left;
    this.fields[id * FIELDS + RIGHT] = right;
  }

  /** Sets `affixes[cut]` to the prefix before each cut of a string, and `affixes[length + cut]` to the suffix after it. */
  findAffixes(start: number, length: number, affixes: Int32Array): void {
    const { letters, hashBase, slots, filter, fields, shift } = this;
    // Each step is done for all before the next, with no branch, so that its cache misses overlap.
    let count = 0;
    for (let cut = 1, prefix = 0, suffix = 0, power = SPREAD; cut < length; cut++) {
      prefix = (Math.imul(prefix, hashBase) + Math.imul(letters[start + cut - 1] + 1, SPREAD)) | 0;
      suffix = (suffix + Math.imul(letters[start + length - cut] + 1, power)) | 0;
      power = Math.imul(power, hashBase);
      affixes[cut] = affixes[length + cut] = ABSENT;
      likely[count] = cut;
      hashes[count] = prefix;
      count += bitOf(filter, prefix >>> (shift - 2));
      likely[count] = 2 * length - cut;
      hashes[count] = suffix;
      count += bitOf(filter, suffix >>> (shift - 2));
    }
    for (let at = 0; at < count; at++) guesses[at] = slots[(hashes[at] >>> shift) | 1];
    let touched = 0;
    for (let at = 0; at < count; at++) touched ^= fields[(guesses[at] - +(guesses[at] !== 0)) * FIELDS];
    this.touched = touched;
    for (let at = 0; at < count; at++) {
      const affix = likely[at];
      const skipped = (affix - length) & ((length - affix) >> 31);
      affixes[affix] = this.find(start + skipped, affix - 2 * skipped, hashes[at]);
    }
  }

  private find(start: number, length: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (let slot = this.home(hash); slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (slots[slot] !== hash || this.length(id) !== length) continue;
      if (length <= this.exactLength || this.sameLetters(this.start(id), start, length)) return id;
    }
    return ABSENT;
  }

  /** Touches some strings, and then their letters and halves. With no branch between them, the cache misses overlap. */
  prefetch(ids: number[], start: number, end: number): void {
    const { fields, letters, slots } = this;
    let touched = 0;
    for (let at = start; at < end; at++) touched ^= this.start(ids[at]) ^ this.count(ids[at]);
    for (let at = start; at < end; at++) {
      const [left, right] = [Math.max(this.left(ids[at]), 0), Math.max(this.right(ids[at]), 0)];
      touched ^= letters[this.start(ids[at])] ^ slots[this.home(fields[ids[at] * FIELDS + HASH])];
      touched ^= this.left(left) ^ this.left(right);
    }
    this.touched = touched;
  }

  lookUp(start: number, length: number): number {
    return this.find(start, length, this.hashOf(start, length));
  }

  /** The id of a string, which enters unsplit and with no count if it is new. */
  obtain(start: number, length: number): number {
    const hash = this.hashOf(start, length);
    const known = this.find(start, length, hash);
    if (known !== ABSENT) return known;

    const id = this.free.pop() ?? this.limit++;
    if (this.limit * FIELDS > this.fields.length) {
      this.fields = resized(this.fields, 2 * this.fields.length);
      this.floats = new Float64Array(this.fields.buffer);
    }
    const { fields } = this;
    fields[id * FIELDS + START] = start;
    fields[id * FIELDS + LENGTH] = length;
    fields[id * FIELDS + HASH] = hash;
    this.setHalves(id, ABSENT, ABSENT);
    this.setSettled(id, 0);
    if (this.limit > this.slots.length / 5) this.grow();
    this.place(hash, id + 1);
    return id;
  }

  /** Forgets a string whose count is zero. Later entries shift back into its slot, so no tombstones pile up. */
  remove(id: number): void {
    const { slots } = this;
    const mask = slots.length - 2;
    let hole = this.home(this.fields[id * FIELDS + HASH]);
    while (slots[hole + 1] !== id + 1) hole = (hole + 2) & mask;
    for (let slot = (hole + 2) & mask; slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      if (((slot - this.home(slots[slot])) & mask) < ((slot - hole) & mask)) continue;
      slots[hole] = slots[slot];
      slots[hole + 1] = slots[slot + 1];
      hole = slot;
    }
    slots[hole + 1] = 0;
    this.free.push(id);
  }

  sameLetters(a: number, b: number, length: number): boolean {
    for (let at = 0; at < length; at++) if (this.letters[a + at] !== this.letters[b + at]) return false;
    return true;
  }

  private hashOf(start: number, length: number): number {
    let hash = 0;
    for (let at = start; at < start + length; at++)
      hash = (Math.imul(hash, this.hashBase) + this.letters[at] + 1) | 0;
    return Math.imul(hash, SPREAD);
  }

  private home(hash: number): number {
    return (hash >>> this.shift) & ~1;
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    let slot = this.home(hash);
    while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 2);
    slots[slot] = hash;
    slots[slot + 1] = entry;
    const bit = hash >>> (this.shift - 2);
    this.filter[bit >>> 5] |= 1 << bit;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    this.shift--;
    this.filter = new Int32Array(2 * this.filter.length);
    for (let slot = 0; slot < old.length; slot += 2)
      if (old[slot + 1] !== 0) this.place(old[slot], old[slot + 1]);
  }
}

function bitOf(bits: Int32Array, index: number): number {
  return (bits[index >>> 5] >> index) & 1;
}
