import { NgramTree, TREE_ROOT } from "../../model/tree.js";
import { START_ID } from "../../model/vocabulary.js";

/** The discount of a count follows straight lines between these counts, since adjusted counts are not whole here. */
export const KNOTS = [1, 2, 3, 8, 40];
/** Each order has a discount for each knot, and then one for each follower that was pruned. */
export const DISCOUNTS_PER_ORDER = KNOTS.length + 1;
export const PRUNED = KNOTS.length;
const FIRST_DISCOUNTS = [0.6, 1.2, 1.4, 1.7, 2.5, 0.35];
/** Keeps a history whose n-grams cover nearly all of the order below from dividing by rounding error. */
export const LEAST_UNCOVERED = 1e-5;

/** A range of the histories of the n-grams of one `order`. */
export interface Histories {
  order: number;
  first: number;
  last: number;
  /** If given, those with a 0 here are passed over. */
  only?: Uint8Array;
}

/** The lower of the two knots around `count`, plus how far it is to the upper one. */
export function knotPosition(count: number): number {
  if (count <= 3) return count > 1 ? count - 1 : 0;
  return count <= 8 ? 2 + (count - 3) / 5 : Math.min(3 + (count - 8) / 32, 3.999);
}

/**
 * A Kneser-Ney model of any set of n-grams that holds their prefixes and suffixes (Siivola et al. 2007).
 * An n-gram's adjusted count is its own count, less all but one of the count of each n-gram in the model
 * that extends it to the left. A pruned n-gram's count stays in its history's total, as mass for backing off.
 *
 * That mass belongs to the pruned followers, so it is spread over the units that the history lacks, and
 * not over all. The order below then sees a sample with the kept followers cut out of it, and gets their
 * expected share filled in, as in EM for truncated data.
 */
export class Varigram {
  readonly tree: NgramTree;
  readonly counts: Float64Array;
  /** How many distinct tokens follow in the corpus. */
  readonly followerTypes: Float32Array;
  readonly probabilities: Float32Array;
  readonly adjusted: Float32Array;
  // For each history: the sum of its followers' adjusted counts, and the count of the pruned ones after
  // discounting, divided by the probability that they have in the order below.
  readonly totals: Float32Array;
  readonly exposures: Float32Array;
  /** Free for each step's own use. `spare` is `adjusted` and `totals`, and `renumbering` is `exposures`. */
  readonly scores: Float32Array;
  readonly spare: Float64Array;
  readonly renumbering: Int32Array;
  /** By order, then as `DISCOUNTS_PER_ORDER` says. */
  readonly discounts: Float64Array;

  static readonly BYTES_PER_NGRAM = NgramTree.BYTES_PER_NODE + 32;

  constructor(
    readonly capacity: number,
    depth: number,
  ) {
    const nodes = capacity + 1;
    // Other threads work on the same memory.
    const memory = (bytes: number): SharedArrayBuffer => new SharedArrayBuffer(bytes * nodes);
    this.tree = new NgramTree(capacity, SharedArrayBuffer);
    this.counts = new Float64Array(memory(8));
    [this.followerTypes, this.probabilities, this.exposures, this.scores] = [0, 1, 2, 3].map(
      () => new Float32Array(memory(4)),
    );
    this.spare = new Float64Array(memory(8));
    this.adjusted = new Float32Array(this.spare.buffer, 0, nodes);
    this.totals = new Float32Array(this.spare.buffer, 4 * nodes, nodes);
    this.renumbering = new Int32Array(this.exposures.buffer);
    this.discounts = Float64Array.from(
      { length: (depth + 1) * DISCOUNTS_PER_ORDER },
      (_, at) => FIRST_DISCOUNTS[at % DISCOUNTS_PER_ORDER],
    );
  }

  /** The model that another thread sent, which arrives without its methods. */
  static revive(sent: Varigram): Varigram {
    return Object.assign(new Varigram(0, 0), sent, { tree: Object.assign(new NgramTree(0), sent.tree) });
  }

  discountOf(order: number, count: number): number {
    if (count === 0) return 0;
    const position = knotPosition(count);
    const at = order * DISCOUNTS_PER_ORDER + (position | 0);
    return this.discounts[at] + (position - (position | 0)) * (this.discounts[at + 1] - this.discounts[at]);
  }

  /** The count of the followers that the model lacks, and how many they are. */
  prunedCount(history: number): number {
    const { firstChild } = this.tree;
    let count = this.counts[history];
    for (let node = firstChild[history]; node < firstChild[history + 1]; node++) count -= this.counts[node];
    return history === TREE_ROOT ? 0 : count;
  }

  prunedTypes(history: number): number {
    const { firstChild } = this.tree;
    return history === TREE_ROOT
      ? 0
      : this.followerTypes[history] - (firstChild[history + 1] - firstChild[history]);
  }

  /** Works out the adjusted counts of one order, with the filled-in shares that the current probabilities give. */
  adjust(order: number): void {
    const { tree, counts, adjusted, probabilities } = this;
    const { firstChild, suffix } = tree;
    const [start, next] = tree.levelStarts.slice(order, order + 2);
    if (order === tree.order) adjusted.set(counts.subarray(start, next), start);
    else {
      // Sums in double precision: the count of a common unit is the small difference of large numbers.
      const sums = counts.slice(start, next);
      const discount = this.discounts[(order + 1) * DISCOUNTS_PER_ORDER + PRUNED];
      for (let history = start; history < next; history++) {
        const end = firstChild[history + 1];
        if (firstChild[history] === end) continue;
        let covered = 0;
        for (let node = firstChild[history]; node < end; node++) covered += probabilities[suffix[node]];
        const exposure =
          (this.prunedCount(history) - discount * this.prunedTypes(history)) /
          Math.max(1 - covered, LEAST_UNCOVERED);
        for (let node = firstChild[history]; node < end; node++) {
          sums[suffix[node] - start] += 1 + exposure * probabilities[suffix[node]] - counts[node];
        }
      }
      adjusted.set(sums, start);
    }
    if (order === 1) adjusted[1 + START_ID] = 0;
  }

  /** Works out the probabilities after some histories, given those of the order below. `scores` gets each history's discounted mass. */
  smooth({ order, first, last, only }: Histories): void {
    const { tree, adjusted, probabilities, totals, exposures, scores } = this;
    const { firstChild, suffix } = tree;
    if (order === 1) probabilities[TREE_ROOT] = 1 / (tree.levelStarts[2] - 2);
    const prunedDiscount = this.discounts[order * DISCOUNTS_PER_ORDER + PRUNED];
    for (let history = first; history <= last; history++) {
      if (only && !only[history]) continue;
      const start = firstChild[history];
      const end = firstChild[history + 1];
      if (start === end) continue;
      const prunedCount = this.prunedCount(history);
      const prunedDiscounts = prunedDiscount * this.prunedTypes(history);
      let total = prunedCount;
      let discounted = prunedDiscounts;
      for (let node = start; node < end; node++) {
        const discount = this.discountOf(order, adjusted[node]);
        total += adjusted[node];
        discounted += discount;
        probabilities[node] = adjusted[node] - discount;
      }
      let covered = 0;
      for (let node = start; node < end; node++) {
        const lower = probabilities[suffix[node]];
        covered += lower;
        probabilities[node] = (probabilities[node] + discounted * lower) / total;
      }
      totals[history] = total;
      scores[history] = discounted;
      exposures[history] = (prunedCount - prunedDiscounts) / Math.max(1 - covered, LEAST_UNCOVERED);
    }
  }

  /** The back-off weight of a history, right after `smooth`. */
  backoffOf(history: number): number {
    return (this.scores[history] + this.exposures[history]) / this.totals[history];
  }
}
