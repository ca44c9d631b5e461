/** `Varigram.smooth` backwards: the slope of held-out text's log likelihood in each discount. */
import {
  DISCOUNTS_PER_ORDER,
  type Histories,
  LEAST_UNCOVERED,
  PRUNED,
  type Varigram,
  knotPosition,
} from "./varigram.js";

export interface Slopes extends Histories {
  only: Uint8Array;
  /** How often the text uses each history's back-off weight. */
  backoffUses: Float32Array;
  /** The slope in each n-gram's probability. */
  slopes: Float32Array;
}

/** What some histories add to the log likelihood, and to its slope in the discounts of their order. */
export interface Share {
  logLikelihood: number;
  gradient: Float64Array;
}

/** Sets `slopes` to what the text's own `ngrams` give them, and returns the log likelihood of those. */
export function startSlopes({ probabilities }: Varigram, ngrams: Int32Array, slopes: Float32Array): number {
  slopes.fill(0);
  let logLikelihood = 0;
  for (let at = 0; at < ngrams.length; at++) {
    logLikelihood += Math.log(probabilities[ngrams[at]]);
    slopes[ngrams[at]] += 1 / probabilities[ngrams[at]];
  }
  return logLikelihood;
}

/** Replaces the slope of each n-gram with what it adds to that of its suffix. Other threads' n-grams may have the same suffix. */
export function differentiate(model: Varigram, { first, last, only, backoffUses, slopes }: Slopes): Share {
  const { tree, probabilities, adjusted, totals, exposures, scores: discounted } = model;
  const { firstChild, suffix } = tree;
  const gradient = new Float64Array(DISCOUNTS_PER_ORDER);
  let logLikelihood = 0;
  for (let history = first; history <= last; history++) {
    if (!only[history]) continue;
    const start = firstChild[history];
    const end = firstChild[history + 1];
    const times = backoffUses[history];
    const perTotal = 1 / totals[history];
    const byBackoff = times / (discounted[history] + exposures[history]);
    let byDiscounted = byBackoff;
    let covered = 0;
    for (let node = start; node < end; node++) {
      const lower = probabilities[suffix[node]];
      covered += lower;
      byDiscounted += slopes[node] * lower * perTotal;
    }
    const uncovered = Math.max(1 - covered, LEAST_UNCOVERED);
    const byCovered = uncovered > LEAST_UNCOVERED ? (byBackoff * exposures[history]) / uncovered : 0;
    if (times > 0) logLikelihood += times * Math.log(model.backoffOf(history));
    gradient[PRUNED] += model.prunedTypes(history) * (byDiscounted - byBackoff / uncovered);
    for (let node = start; node < end; node++) {
      const own = slopes[node] * perTotal;
      slopes[node] = own * discounted[history] + byCovered;
      if (adjusted[node] === 0) continue;
      const position = knotPosition(adjusted[node]);
      const upperShare = position - (position | 0);
      gradient[position | 0] += (byDiscounted - own) * (1 - upperShare);
      gradient[(position | 0) + 1] += (byDiscounted - own) * upperShare;
    }
  }
  return { logLikelihood, gradient };
}

/** Adds what `differentiate` left for one order to the order below. */
export function passDown({ tree }: Varigram, order: number, slopes: Float32Array): void {
  const { suffix } = tree;
  const end = tree.levelStarts[order + 1];
  for (let node = tree.levelStarts[order]; node < end; node++)
    if (slopes[node] !== 0) slopes[suffix[node]] += slopes[node];
}
