/** Looks n-grams up in KenLM's trie, and lists them. */
import { type Control, Meter } from "../io/control.js";
import { sum } from "../math/arrays.js";
import { type OrderedTables, WINDOW_SIZE, type Window } from "./by-order.js";
import type { NgramSource } from "../ngram/model/ngram-source.js";
import { addUnits } from "../ngram/vocabulary.js";
import { SIGN_BIT, floatOf, readBits } from "./bits.js";
import { damagedError } from "./header.js";
import { type Packing, packingOf } from "./layout.js";
import type { KenlmFile } from "./read.js";

/** The entries of one order. Those of the unigrams have no word, and lie at its id. */
class Level {
  readonly packing: Packing;
  private readonly isTop: boolean;
  private readonly table: Int32Array;

  constructor({ counts, tables }: KenlmFile, order: number) {
    this.packing = packingOf(counts, order);
    this.isTop = order === counts.length;
    this.table = tables[order - 1];
  }

  word(entry: number): number {
    return this.field(entry, 0) & this.packing.wordMask;
  }

  logProb(entry: number): number {
    return floatOf(this.field(entry, this.packing.probabilityAt) | SIGN_BIT);
  }

  backoff(entry: number): number {
    return this.isTop ? -0 : floatOf(this.field(entry, this.packing.backoffAt));
  }

  firstChild(entry: number): number {
    return this.isTop ? 0 : this.field(entry, this.packing.childAt) & this.packing.childMask;
  }

  private field(entry: number, at: number): number {
    return readBits(this.table, entry * this.packing.entryBits + at);
  }
}

function levelsOf(file: KenlmFile): Level[] {
  return file.counts.map((_, at) => new Level(file, at + 1));
}

export class TrieTables implements OrderedTables {
  readonly order: number;
  private readonly levels: Level[];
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
    const { places, units, orders } = window;
    const { words, counts } = this.file;
    const level = this.levels[order - 1];
    let count = 0;
    for (let at = 0; at < window.count; at++) {
      const place = places[at];
      if (order > 1 && (orders[place] !== order - 1 || starts[place] >= ends[place])) continue;
      guesses[place] = seen[place] = wanted[place] = words[units[place - order + 1]];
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

  /** One step of each open search. Ids follow hashes and so lie evenly, and interpolation needs few steps. */
  private narrow(level: Level, count: number): number {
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

/** An n-gram's line is its number among those listed. */
export function trieSource(file: KenlmFile, control: Control): NgramSource {
  const { name, counts, units, words } = file;
  return {
    name,
    async list(table, visitor): Promise<void> {
      const levels = levelsOf(file);
      const idOfWord = new Int32Array(counts[0]).fill(-1);
      addUnits(table, units).forEach((id, unit) => {
        if (idOfWord[words[unit]] < 0) idOfWord[words[unit]] = id;
      });
      const meter = new Meter(control, "unpacking the trie", "n-grams", sum(counts));
      const ids = new Int32Array(counts.length);
      let line = 0;
      const visit = (order: number, length: number, entry: number, word: number): void => {
        const level = levels[length - 1];
        if (!((ids[order - length] = idOfWord[word] ?? -1) >= 0)) throw damagedError(name);
        if (length === order) {
          const [logProb, backoff] = [level.logProb(entry), level.backoff(entry)];
          if (Number.isNaN(logProb + backoff)) throw damagedError(name);
          return visitor.ngram(order, ids, logProb, backoff, ++line);
        }
        const [start, end] = [level.firstChild(entry), level.firstChild(entry + 1)];
        if (start < 0 || start > end || end > counts[length]) throw damagedError(name);
        for (let child = start; child < end; child++)
          visit(order, length + 1, child, levels[length].word(child));
      };
      visitor.header?.(counts);
      for (let order = 1, reported = 0; order <= counts.length; order++) {
        for (let word = 0; word < counts[0]; word++) {
          visit(order, 1, word, word);
          if (line - reported < 1 << 18) continue;
          await meter.pause(line - reported);
          reported = line;
        }
      }
    },
  };
}
