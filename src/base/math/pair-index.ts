import { withRoom } from "./arrays.js";
import { scramble } from "./random.js";

export const ABSENT = -1;
/** The parent of a trie's first level. It is not `ABSENT`, so a walk that fell off the trie finds nothing more. */
export const ROOT = -2;

/** Numbers pairs of integers in order of arrival. With (parent, symbol) pairs it is a trie. */
export class PairIndex {
  size = 0;
  private pairs = new Int32Array(32);
  /** Open addressing. A slot holds an id plus one. */
  private slots = new Int32Array(64);

  first(id: number): number {
    return this.pairs[2 * id];
  }

  second(id: number): number {
    return this.pairs[2 * id + 1];
  }

  find(first: number, second: number): number {
    return this.slots[this.slotOf(first, second)] - 1;
  }

  /** The id of the pair, which is new if it equals the previous `size`. */
  add(first: number, second: number): number {
    const slot = this.slotOf(first, second);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const id = this.size++;
    this.pairs = withRoom(this.pairs, 2 * this.size);
    this.pairs[2 * id] = first;
    this.pairs[2 * id + 1] = second;
    this.slots[slot] = id + 1;
    if (this.size > 0.6 * this.slots.length) this.rehash();
    return id;
  }

  private slotOf(first: number, second: number): number {
    const { slots, pairs } = this;
    const mask = slots.length - 1;
    let slot = scramble(Math.imul(first, 0x9e3779b1) + second) & mask;
    for (let id; (id = slots[slot] - 1) >= 0; slot = (slot + 1) & mask) {
      if (pairs[2 * id] === first && pairs[2 * id + 1] === second) break;
    }
    return slot;
  }

  private rehash(): void {
    const slots = (this.slots = new Int32Array(this.slots.length * 2));
    const mask = slots.length - 1;
    for (let id = 0; id < this.size; id++) {
      let slot = scramble(Math.imul(this.first(id), 0x9e3779b1) + this.second(id)) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = id + 1;
    }
  }
}
