import { range, sum } from "./arrays.js";
import { Random } from "./random.js";

const MOST_PAIRS_FOR_EXACT = 200;
const RESAMPLES = 2000;

/** The two-sided p of Wilcoxon's signed-rank test on paired differences. Zeros are dropped and ties share ranks. */
export function wilcoxon(differences: number[]): number {
  const sorted = differences
    .filter((difference) => difference !== 0)
    .sort((a, b) => Math.abs(a) - Math.abs(b));
  // Doubled, so that shared ranks are whole.
  const ranks: number[] = [];
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    while (end < sorted.length && Math.abs(sorted[end]) === Math.abs(sorted[start])) end++;
    for (let at = start; at < end; at++) ranks.push(start + end + 1);
  }
  const total = sum(ranks);
  const positive = sum(ranks.filter((_, at) => sorted[at] > 0));
  const smaller = Math.min(positive, total - positive);
  if (ranks.length > MOST_PAIRS_FOR_EXACT) {
    return erfc((total / 2 - smaller) / Math.sqrt(sum(ranks.map((rank) => rank * rank)) / 2));
  }
  // Each rank is in the sum with probability one half.
  const chances = new Float64Array(smaller + 1).fill(1, 0, 1);
  for (const rank of ranks) {
    for (let value = smaller; value >= 0; value--)
      chances[value] = (chances[value] + (value >= rank ? chances[value - rank] : 0)) / 2;
  }
  return Math.min(1, 2 * sum(chances));
}

/** For x ≥ 0, to 1.5e-7 (Abramowitz and Stegun 1964, 7.1.26). */
function erfc(x: number): number {
  const t = 1 / (1 + 0.3275911 * x);
  return (
    [1.061405429, -1.453152027, 1.421413741, -0.284496736, 0.254829592].reduce(
      (inner, next) => (inner + next) * t,
      0,
    ) * Math.exp(-x * x)
  );
}

/** A 95% interval for Σ numerators / Σ denominators, by resampling the pairs (Bisani and Ney 2004). */
export function bootstrapInterval(numerators: number[], denominators: number[]): [low: number, high: number] {
  const random = new Random(1);
  const ratios = range(RESAMPLES).map(() => {
    let [numerator, denominator] = [0, 0];
    for (let draw = 0; draw < numerators.length; draw++) {
      const pick = random.below(numerators.length);
      numerator += numerators[pick];
      denominator += denominators[pick];
    }
    return numerator / Math.max(denominator, 1);
  });
  ratios.sort((a, b) => a - b);
  return [ratios[0.025 * RESAMPLES], ratios[0.975 * RESAMPLES - 1]];
}

/** How many standard errors a gain must have, as the best of many tries gains about one by chance. */
const CLEAR_GAIN = 1.5;

/** Whether paired counts, such as the errors of utterances, fall in sum: none of them rises, or it is more than chance. */
export function isClearlyLess(after: number[], before: number[]): boolean {
  const gains = before.map((count, at) => count - after[at]);
  const margin = gains.some((gain) => gain < 0)
    ? CLEAR_GAIN * Math.sqrt(sum(gains.map((gain) => gain ** 2)))
    : 0;
  return sum(gains) > margin;
}
