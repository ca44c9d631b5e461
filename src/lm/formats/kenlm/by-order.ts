/**
 * Scores a run of tokens an order at a time. Token by token, each look-up would wait for the one before. This way
 * those of one order are independent, and their cache misses overlap.
 */
import { START_ID } from "../../model/vocabulary.js";

export const WINDOW_SIZE = 512;

/** Some tokens, and for each the longest n-gram found so far that ends in it. */
export class Window {
  /** The file's ids. */
  readonly words = new Int32Array(WINDOW_SIZE);
  readonly orders = new Uint8Array(WINDOW_SIZE);
  readonly logProbs = new Float64Array(WINDOW_SIZE);
  readonly backoffs = new Float32Array(WINDOW_SIZE);
  /** The places that the next look-up is for. It leaves those where it found an n-gram. */
  readonly places = new Int32Array(WINDOW_SIZE);
  count = 0;

  found(place: number, order: number, logProb: number, backoff: number): void {
    this.orders[place] = order;
    this.logProbs[place] = logProb;
    this.backoffs[place] = backoff;
    this.places[this.count++] = place;
  }
}

export interface OrderedTables {
  readonly order: number;
  /** Looks for the n-gram of `order` that ends at each of the window's places. The orders come lowest first. */
  lookUp(order: number, window: Window): void;
}

const window = new Window();

export function scoreByOrder(
  tables: OrderedTables,
  wordOfUnit: Int32Array,
  units: Int32Array,
  logProbs: Float64Array,
  orders: Uint8Array,
): void {
  for (let done = 0; done < units.length;) {
    const start = Math.max(done - (tables.order - 1), 0);
    const length = Math.min(WINDOW_SIZE, units.length - start);
    for (let at = 0; at < length; at++) window.words[at] = wordOfUnit[units[start + at]];
    scoreWindow(tables, units.subarray(start, start + length));
    logProbs.set(window.logProbs.subarray(done - start, length), done);
    orders.set(window.orders.subarray(done - start, length), done);
    done = start + length;
  }
}

function scoreWindow(tables: OrderedTables, units: Int32Array): void {
  const { length } = units;
  const { places, logProbs, backoffs } = window;
  for (window.count = 0; window.count < length; window.count++) places[window.count] = window.count;
  tables.lookUp(1, window);
  for (let order = 2; order <= tables.order && window.count > 0; order++) {
    // Each n-gram that was found is the next token's history. That token backs off, unless a longer n-gram replaces its score.
    let count = 0;
    for (let at = 0; at < window.count; at++) {
      const next = places[at] + 1;
      if (next === length || units[next] === START_ID) continue;
      logProbs[next] += backoffs[next - 1];
      places[count++] = next;
    }
    window.count = count;
    tables.lookUp(order, window);
  }
}
