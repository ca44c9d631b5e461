/** Looks n-grams up in KenLM's trie. */
import { WINDOW_SIZE, type Window } from "./by-order.js";
import { damagedError } from "./header.js";
import type { KenlmFile } from "./read.js";
import type { StateTables } from "./states.js";
import { type TrieLevel, levelsOf } from "./trie-level.js";

export class TrieTables implements StateTables {
  readonly order: number;
  private readonly levels: TrieLevel[];
  // By place: the entries that are left to search, and bounds on their words. After a hit, that entry's children.
  private readonly starts = new Int32Array(WINDOW_SIZE);
  private readonly ends = new Int32Array(WINDOW_SIZE);
  private readonly leastWords = new Int32Array(WINDOW_SIZE);
  private readonly wordLimits = new Int32Array(WINDOW_SIZE);
  private readonly wanted = new Int32Array(WINDOW_SIZE);
  private readonly guesses = new Int32Array(WINDOW_SIZE);
  private readonly seen = new Int32Array(WINDOW_SIZE);
  /** The places whose search goes on. */
  private readonly open = new Int32Array(WINDOW_SIZE);

  constructor(private readonly file: KenlmFile) {
    this.order = file.counts.length;
    this.levels = levelsOf(file);
  }

  lookUp(order: number, window: Window): void {
    const { starts, ends, wanted, guesses, seen, open } = this;
    const { places, words, orders } = window;
    const { counts } = this.file;
    const level = this.levels[order - 1];
    let count = 0;
    for (let at = 0; at < window.count; at++) {
      const place = places[at];
      if (order > 1 && (orders[place] !== order - 1 || starts[place] >= ends[place])) continue;
      guesses[place] = seen[place] = wanted[place] = words[place - order + 1];
      this.leastWords[place] = 0;
      this.wordLimits[place] = counts[0];
      open[count] = places[count++] = place;
    }
    for (let searching = order > 1 ? count : 0; searching > 0;) searching = this.narrow(level, searching);

    window.count = 0;
    for (let at = 0; at < count; at++) {
      const place = places[at];
      if (seen[place] !== wanted[place]) continue;
      const entry = guesses[place];
      starts[place] = level.firstChild(entry);
      ends[place] = level.firstChild(entry + 1);
      if (ends[place] > 0 && (starts[place] < 0 || ends[place] > counts[order]))
        throw damagedError(this.file.name);
      window.found(place, order, level.logProb(entry), level.backoff(entry));
    }
  }

  entryAt(place: number): number {
    return this.guesses[place];
  }

  backoff(order: number, entry: number): number {
    return this.levels[order - 1].backoff(entry);
  }

  firstWord(order: number, entry: number): number {
    return this.levels[order - 1].word(entry);
  }

  /** One step of each open search. Ids follow hashes and so lie evenly, and interpolation needs few steps. */
  private narrow(level: TrieLevel, count: number): number {
    const { starts, ends, leastWords, wordLimits, wanted, guesses, seen, open } = this;
    for (let at = 0; at < count; at++) {
      const place = open[at];
      const share = (wanted[place] - leastWords[place] + 0.5) / (wordLimits[place] - leastWords[place]);
      guesses[place] = starts[place] + share * (ends[place] - starts[place]);
    }
    for (let at = 0; at < count; at++) seen[open[at]] = level.word(guesses[open[at]]);
    let searching = 0;
    for (let at = 0; at < count; at++) {
      const place = open[at];
      // By masks, as the processor cannot guess which side it is.
      const isBelow = (seen[place] - wanted[place]) >> 31;
      starts[place] += isBelow & (guesses[place] + 1 - starts[place]);
      leastWords[place] += isBelow & (seen[place] + 1 - leastWords[place]);
      ends[place] += ~isBelow & (guesses[place] - ends[place]);
      wordLimits[place] += ~isBelow & (seen[place] - wordLimits[place]);
      open[searching] = place;
      searching += +(seen[place] !== wanted[place]) & ((starts[place] - ends[place]) >>> 31);
    }
    return searching;
  }
}
