import { sum, tally } from "../../../../base/math/arrays.js";
import { type FlatcatModel, PERPLEXITY_COST, STATES, categoryTotals } from "../flatcat/categories.js";
import { LAST_RESORT, transitionCosts } from "../hmm.js";

/** −ln P of each letter, and under "" of the end mark, by their frequency in `words`. */
export function letterCostsOf(words: string[]): Map<string, number> {
  const counts = new Map([["", words.length]]);
  for (const word of words) for (const letter of word) tally(counts, letter);
  const total = sum(counts.values());
  return new Map(Array.from(counts, ([letter, count]) => [letter, Math.log(total / count)]));
}

/** The probabilities that stay fixed for a round of the search, in nats. All are finite, so they can be taken back. */
export class Prices {
  /** −ln P(category) */
  readonly categories: number[];
  private readonly transitions: Float64Array;

  constructor(
    model: FlatcatModel,
    private readonly letters: Map<string, number>,
  ) {
    const totals = categoryTotals(model);
    this.categories = totals.map((total) => Math.min(Math.log(sum(totals) / total), LAST_RESORT));
    this.transitions = transitionCosts(model.transitions, STATES).map((cost) => Math.min(cost, LAST_RESORT));
  }

  transition(from: number, to: number): number {
    return this.transitions[from * STATES + to];
  }

  /** Of moving from `before` through `categories` to `after`. */
  path(before: number, categories: number[], after: number): number {
    let [cost, from] = [0, before];
    for (const to of categories) {
      cost += this.transition(from, to);
      from = to;
    }
    return cost + this.transition(from, after);
  }

  /** −ln [P(c | m) / P(c)] for each category c: an emission, but for the morph's frequency. */
  emissions(shares: number[]): number[] {
    return shares.map((share, category) =>
      share > 0 ? Math.min(-Math.log(share) - this.categories[category], LAST_RESORT) : LAST_RESORT,
    );
  }

  /** Of an entry's flag and its two perplexities. */
  features(left: number, right: number): number {
    return Math.LN2 + 2 * PERPLEXITY_COST + Math.log(left * right);
  }

  spelling(text: string): number {
    let cost = this.letters.get("")!;
    for (const letter of text) cost += this.letters.get(letter)!;
    return cost;
  }

  /** Of the categories of an entry's parts. The parts themselves are emitted like any morph. */
  composition([first, second]: number[]): number {
    return this.categories[first] + this.transition(first, second);
  }
}
