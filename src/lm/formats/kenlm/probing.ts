/** Looks n-grams up in KenLM's hash tables. */
import { SIGN_BIT, floatOf } from "./bits.js";
import { WINDOW_SIZE, type Window } from "./by-order.js";
import { bucketOf, extendKey, wordBetween } from "./hash.js";
import { damagedError } from "./header.js";
import { entryWords } from "./layout.js";
import type { KenlmFile } from "./read.js";
import type { StateTables } from "./states.js";

export class ProbingTables implements StateTables {
  readonly order: number;
  // By place: the key of the n-gram that was found last, whether any longer one ends in it, and where to look next.
  private readonly lows = new Int32Array(WINDOW_SIZE);
  private readonly highs = new Int32Array(WINDOW_SIZE);
  private readonly isSuffix = new Uint8Array(WINDOW_SIZE);
  private readonly slots = new Int32Array(WINDOW_SIZE);
  /** Keeps the compiler from dropping the loop that touches the slots. */
  private touched = 0;
  private lastEntry = 0;

  constructor(private readonly file: KenlmFile) {
    this.order = file.counts.length;
  }

  lookUp(order: number, window: Window): void {
    if (order === 1) return this.lookUpUnigrams(window);
    const { lows, highs, isSuffix, slots } = this;
    const { places, words, orders } = window;
    const table = this.file.tables[order - 1];
    const width = entryWords(order, this.order);
    const buckets = table.length / width;
    let count = 0;
    for (let at = 0; at < window.count; at++) {
      const place = places[at];
      if (orders[place] !== order - 1 || isSuffix[place] === 0) continue;
      extendKey(lows, highs, place, words[place - order + 1]);
      slots[count] = width * bucketOf(lows[place], highs[place], buckets);
      places[count++] = place;
    }
    let touched = 0;
    for (let at = 0; at < count; at++) touched ^= table[slots[at]];
    this.touched = touched;

    window.count = 0;
    for (let at = 0; at < count; at++) {
      const place = places[at];
      for (let slot = slots[at]; (table[slot] | table[slot + 1]) !== 0;) {
        if (table[slot] === lows[place] && table[slot + 1] === highs[place]) {
          // Only the orders below the top are asked for their entries, and those are four words wide.
          this.lastEntry = slot >> 2;
          this.found(window, place, order, table[slot + 2], width === 4 ? table[slot + 3] : SIGN_BIT);
          break;
        }
        if ((slot += width) === table.length) slot = 0;
        if (slot === slots[at]) throw damagedError(this.file.name);
      }
    }
  }

  entryAt(): number {
    return this.lastEntry;
  }

  backoff(order: number, entry: number): number {
    return floatOf(this.file.tables[order - 1][order === 1 ? 2 * entry + 1 : 4 * entry + 3]);
  }

  firstWord(order: number, entry: number, suffix: number): number {
    const { tables } = this.file;
    return wordBetween(order === 2 ? suffix : tables[order - 2][4 * suffix], tables[order - 1][4 * entry]);
  }

  private lookUpUnigrams(window: Window): void {
    const { places, words, count } = window;
    const [table] = this.file.tables;
    window.count = 0;
    for (let at = 0; at < count; at++) {
      const place = places[at];
      const word = (this.lastEntry = this.lows[place] = words[place]);
      this.highs[place] = 0;
      this.found(window, place, 1, table[2 * word], table[2 * word + 1]);
    }
  }

  private found(window: Window, place: number, order: number, probability: number, backoff: number): void {
    this.isSuffix[place] = ~probability >>> 31;
    window.found(place, order, floatOf(probability | SIGN_BIT), floatOf(backoff));
  }
}
