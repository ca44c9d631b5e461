/**
 * Interpolated modified Kneser-Ney smoothing (Chen and Goodman 1998), in the terms of Heafield et al. (2013).
 * An n-gram's adjusted count is the number of distinct tokens seen before it, or its plain count if it
 * has the top order or starts with `<s>`.
 */

/** What is taken from adjusted counts of 1, of 2, and of 3 or more. */
export type Discounts = [once: number, twice: number, more: number];

/** For an order whose counts give no valid discounts, as in tiny or repeated corpora. */
export const FALLBACK_DISCOUNTS: Discounts = [0.5, 1, 1.5];

/** `countsOfCounts[k]` n-grams have the adjusted count k, for k from 1 to 4. Chen and Goodman, equation 26. */
export function estimateDiscounts(countsOfCounts: ArrayLike<number>): Discounts | undefined {
  const y = countsOfCounts[1] / (countsOfCounts[1] + 2 * countsOfCounts[2]);
  const discounts = [1, 2, 3].map((k) => k - ((k + 1) * y * countsOfCounts[k + 1]) / countsOfCounts[k]);
  return discounts.every((discount, at) => discount > 0 && discount <= at + 1)
    ? (discounts as Discounts)
    : undefined;
}

export const FOLLOWER_FIELDS = ["total", "once", "twice", "more", "pruned"] as const;

/** What follows one history. Whole numbers only, so the order of adding cannot change a result. */
export class Followers {
  /** The sum of their adjusted counts. */
  total = 0;
  /** How many of those kept in the model fall under each discount. */
  once = 0;
  twice = 0;
  more = 0;
  /** The sum of the adjusted counts of those pruned. */
  pruned = 0;

  get anyKept(): boolean {
    return this.total > this.pruned;
  }

  add(adjusted: number, kept: boolean): void {
    this.total += adjusted;
    if (!kept) this.pruned += adjusted;
    else if (adjusted === 1) this.once++;
    else if (adjusted === 2) this.twice++;
    else if (adjusted > 2) this.more++;
  }

  include(other: Followers): void {
    this.total += other.total;
    this.once += other.once;
    this.twice += other.twice;
    this.more += other.more;
    this.pruned += other.pruned;
  }

  clear(): void {
    this.total = this.once = this.twice = this.more = this.pruned = 0;
  }

  /** γ(h): the share of the history's mass that discounting and pruning leave to the order below. */
  backoff(discounts: Discounts): number {
    if (!this.anyKept) return 1;
    return (
      (discounts[0] * this.once + discounts[1] * this.twice + discounts[2] * this.more + this.pruned) /
      this.total
    );
  }
}

/** p(w|h) = (a(hw) − D(a(hw))) / Σ a(h•) + γ(h) · p(w|h′), where h′ is h without its first token. */
export function interpolate(
  adjusted: number,
  discounts: Discounts,
  total: number,
  backoff: number,
  lower: number,
): number {
  if (adjusted === 0) return backoff * lower;
  return (adjusted - discounts[adjusted < 3 ? adjusted - 1 : 2]) / total + backoff * lower;
}
