/**
 * Guesses a word's labels from its last letters (after Brants 2000). Each longer suffix refines the last:
 *
 *     p_k(y) = (count(y, last k letters) + θ p_(k-1)(y)) / (count(last k letters) + θ)
 */
import type { HashedWord } from "../../text/hashed-word.js";
import { HashTable } from "./hash-table.js";

const LONGEST_SUFFIX = 6;
const THETA = 6;
/** A label less likely than this is no guess. */
const LEAST_SHARE = 0.002;

export class Guesser {
  /** Labels' counts by a suffix's length and hash. */
  private readonly counts = new HashTable();
  private readonly shares: Float64Array;

  constructor(labels: number) {
    this.shares = new Float64Array(labels);
  }

  get isEmpty(): boolean {
    return !this.counts.find(0, 0);
  }

  add({ suffixes }: HashedWord, label: number): void {
    for (let length = 0; length <= LONGEST_SUFFIX && length < suffixes.length; length++)
      this.counts.tally(length, suffixes[length], label);
  }

  /** The likely labels with their probabilities. */
  guess({ suffixes }: HashedWord): Map<number, number> {
    const { counts, shares } = this;
    const { cells } = counts;
    const met: number[] = [];
    // The longest suffix comes first, so that the long rows of the shortest are seldom needed.
    let left = 1;
    for (
      let length = Math.min(LONGEST_SUFFIX, suffixes.length - 1);
      length >= 0 && left > LEAST_SHARE;
      length--
    ) {
      const row = counts.find(length, suffixes[length]);
      const [start, end] = [counts.start(row), counts.end(row)];
      let total = THETA;
      for (let at = start; at < end; at += 2) total += cells[at + 1];
      for (let at = start; at < end; at += 2) {
        if (shares[cells[at]] === 0) met.push(cells[at]);
        shares[cells[at]] += (left * cells[at + 1]) / total;
      }
      left *= THETA / total;
    }
    const guesses = new Map<number, number>();
    for (const label of met) {
      if (shares[label] >= LEAST_SHARE || guesses.size === 0) guesses.set(label, shares[label]);
      shares[label] = 0;
    }
    return guesses;
  }
}
