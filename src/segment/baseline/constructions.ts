import { withRoom } from "../../math/arrays.js";
import { ABSENT } from "../../math/pair-index.js";
import { mix } from "../../math/random.js";

/** A polynomial hash, so that those of all prefixes and suffixes of a word take one pass each. */
export const HASH_BASE = 0x01000193;

const FIELDS = 5;
const START = 0;
const LENGTH = 1;
const HASH = 2;
const LEFT = 3;
const RIGHT = 4;

/**
 * The strings in use: words, morphs, and the parts in between, each a stretch of the training letters.
 * One that is split has two halves; one that is not is a morph. Only these are stored, and not every
 * substring, so memory is linear in the words and most lookups miss in a table that fits the cache.
 */
export class Constructions {
  counts = new Float64Array(1024);
  /** One past the highest id ever used. */
  limit = 0;
  private fields = new Int32Array(1024 * FIELDS);
  private readonly free: number[] = [];
  /** Open addressing over pairs of a hash and an id plus one. */
  private slots = new Int32Array(2 * 2048);

  constructor(private readonly letters: Int32Array) {}

  start(id: number): number {
    return this.fields[id * FIELDS + START];
  }

  length(id: number): number {
    return this.fields[id * FIELDS + LENGTH];
  }

  /** `ABSENT` for a morph. */
  left(id: number): number {
    return this.fields[id * FIELDS + LEFT];
  }

  right(id: number): number {
    return this.fields[id * FIELDS + RIGHT];
  }

  setHalves(id: number, left: number, right: number): void {
    this.fields[id * FIELDS + LEFT] = left;
    this.fields[id * FIELDS + RIGHT] = right;
  }

  find(start: number, length: number, hash: number): number {
    const { slots } = this;
    const mask = slots.length - 2;
    for (let slot = this.home(hash); slots[slot + 1] !== 0; slot = (slot + 2) & mask) {
      const id = slots[slot + 1] - 1;
      if (
        slots[slot] === hash &&
        this.length(id) === length &&
        this.sameLetters(this.start(id), start, length)
      )
        return id;
    }
    return ABSENT;
  }

  /** The id of a string, which enters unsplit and with no count if it is new. */
  obtain(start: number, length: number): number {
    let hash = 0;
    for (let at = start; at < start + length; at++)
      hash = (Math.imul(hash, HASH_BASE) + this.letters[at] + 1) | 0;
    const known = this.find(start, length, hash);
    if (known !== ABSENT) return known;

    const id = this.free.pop() ?? this.limit++;
    this.counts = withRoom(this.counts, this.limit);
    const fields = (this.fields = withRoom(this.fields, this.limit * FIELDS));
    fields[id * FIELDS + START] = start;
    fields[id * FIELDS + LENGTH] = length;
    fields[id * FIELDS + HASH] = hash;
    this.setHalves(id, ABSENT, ABSENT);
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

  private home(hash: number): number {
    return (mix(hash) << 1) & (this.slots.length - 2);
  }

  private place(hash: number, entry: number): void {
    const { slots } = this;
    let slot = this.home(hash);
    while (slots[slot + 1] !== 0) slot = (slot + 2) & (slots.length - 2);
    slots[slot] = hash;
    slots[slot + 1] = entry;
  }

  private grow(): void {
    const old = this.slots;
    this.slots = new Int32Array(2 * old.length);
    for (let slot = 0; slot < old.length; slot += 2)
      if (old[slot + 1] !== 0) this.place(old[slot], old[slot + 1]);
  }
}
