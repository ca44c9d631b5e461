/** Aligns a dictionary's letters to its phones. */
import { Numbering } from "../../base/math/numbering.js";
import { PairIndex } from "../../base/math/pair-index.js";

/** A word of a dictionary, with the phones of each of its letters. */
export interface AlignedWord {
  word: string;
  letters: string[];
  sounds: string[][];
}

export interface Entry {
  word: string;
  letters: string[];
  phones: string[];
}

/** A letter stands for no phone, one or two, as in the e, a and x of "axe". */
const CHOICES = 3;
const ITERATIONS = 8;
/** Starts EM near one phone for each letter. */
const FIRST_WEIGHTS = [0.1, 1, 0.02];
/** Longer entries are no words, and would underflow. */
const LONGEST_WORD = 60;

/**
 * Aligns letters to phones, by EM over the probability of each letter's sounds (Jiampojamarn et al. 2007).
 * An entry with more than two phones to a letter, such as an acronym, is left out.
 */
export function alignDictionary(entries: Entry[]): AlignedWord[] {
  const usable = entries.filter(
    ({ letters, phones }) => letters.length <= LONGEST_WORD && phones.length <= 2 * letters.length,
  );
  const lattice = new Lattice(usable);
  for (let iteration = 0; iteration < ITERATIONS; iteration++) lattice.reestimate();
  return usable.map(({ word, letters, phones }, index) => {
    let end = 0;
    return {
      word,
      letters,
      sounds: lattice.bestLengths(index).map((length) => phones.slice(end, (end += length))),
    };
  });
}

class Lattice {
  /** For each entry: the id of each letter, and of the sounds of each length that start at each phone. */
  private readonly entries: { letters: number[]; sounds: number[] }[];
  /** Numbers the pairs of a letter and a sound. */
  private readonly pairs = new PairIndex();
  private probabilities: Float64Array;
  private readonly forward = new Float64Array((LONGEST_WORD + 1) * (2 * LONGEST_WORD + 1));
  private readonly backward = new Float64Array(this.forward.length);
  /** For the entry at hand: the pair of each edge, by cell and length, or -1. */
  private readonly edges = new Int32Array(CHOICES * this.forward.length);

  constructor(entries: Entry[]) {
    const ids = new Numbering();
    const lengths = new Map([[ids.of(""), 0]]);
    const soundOf = (phones: string[]): number => {
      const id = ids.of(` ${phones.join(" ")}`);
      lengths.set(id, phones.length);
      return id;
    };
    this.entries = entries.map(({ letters, phones }) => ({
      letters: letters.map((letter) => ids.of(letter)),
      sounds: [
        ...phones.flatMap((_, at) => [
          0,
          soundOf(phones.slice(at, at + 1)),
          soundOf(phones.slice(at, at + 2)),
        ]),
        0,
        0,
        0,
      ],
    }));
    this.entries.forEach((_, index) => this.layOut(index));
    this.probabilities = Float64Array.from(
      { length: this.pairs.size },
      (_, pair) => FIRST_WEIGHTS[lengths.get(this.pairs.second(pair))!],
    );
  }

  reestimate(): void {
    const { forward, backward, edges, probabilities, pairs } = this;
    const counts = new Float64Array(pairs.size);
    for (let index = 0; index < this.entries.length; index++) {
      const [width, last] = this.layOut(index);
      forward.fill(0, 0, last + 1)[0] = 1;
      backward.fill(0, 0, last)[last] = 1;
      const edgeCount = CHOICES * (last + 1 - width);
      for (let edge = 0, cell = 0; edge < edgeCount; cell++) {
        for (let length = 0; length < CHOICES; length++, edge++) {
          if (edges[edge] >= 0) forward[cell + width + length] += forward[cell] * probabilities[edges[edge]];
        }
      }
      for (let cell = last - width; cell >= 0 && forward[last] > 0; cell--) {
        for (let length = 0; length < CHOICES; length++) {
          const pair = edges[CHOICES * cell + length];
          if (pair < 0) continue;
          const onward = probabilities[pair] * backward[cell + width + length];
          backward[cell] += onward;
          counts[pair] += (forward[cell] * onward) / forward[last];
        }
      }
    }
    const totals = new Map<number, number>();
    counts.forEach((count, pair) =>
      totals.set(pairs.first(pair), (totals.get(pairs.first(pair)) ?? 0) + count),
    );
    this.probabilities = counts.map((count, pair) =>
      Math.max(count / totals.get(pairs.first(pair))! || 0, 1e-5),
    );
  }

  /** How many phones each letter takes on the likeliest path. */
  bestLengths(index: number): number[] {
    const { forward: best, backward: steps, edges, probabilities } = this;
    const [width, last] = this.layOut(index);
    best.fill(-1, 0, last + 1)[0] = 1;
    for (let cell = 0; cell <= last - width; cell++) {
      for (let length = 0; length < CHOICES; length++) {
        const pair = edges[CHOICES * cell + length];
        // The margin settles ties, as in a doubled letter, the same way in every word.
        if (pair < 0 || best[cell] * probabilities[pair] <= best[cell + width + length] * (1 + 1e-9))
          continue;
        best[cell + width + length] = best[cell] * probabilities[pair];
        steps[cell + width + length] = length;
      }
    }
    const lengths: number[] = [];
    for (let cell = last; cell > 0; cell -= width + steps[cell]) lengths.push(steps[cell]);
    return lengths.reverse();
  }

  /** Fills `edges`. A cell is so many letters and so many phones read. Returns the width of a row, and the last cell. */
  private layOut(index: number): [width: number, last: number] {
    const { letters, sounds } = this.entries[index];
    const width = sounds.length / CHOICES;
    this.edges.fill(-1, 0, CHOICES * letters.length * width);
    for (let letter = 0; letter < letters.length; letter++) {
      const least = Math.max(width - 1 - 2 * (letters.length - letter - 1), 0);
      for (let phone = 0; phone <= Math.min(2 * letter, width - 1); phone++) {
        for (let length = Math.max(least - phone, 0); length < CHOICES && phone + length < width; length++) {
          this.edges[CHOICES * (letter * width + phone) + length] = this.pairs.add(
            letters[letter],
            sounds[CHOICES * phone + length],
          );
        }
      }
    }
    return [width, (letters.length + 1) * width - 1];
  }
}
