import { type Control, Meter } from "../../io/control.js";
import { minimizeWithin } from "../../math/minimize.js";
import type { HeldOut } from "../counting/held-out.js";
import { TREE_ROOT } from "../model/tree.js";
import { START_ID } from "../vocabulary.js";
import type { Team } from "./team.js";
import {
  DISCOUNTS_PER_ORDER,
  KNOTS,
  LEAST_UNCOVERED,
  PRUNED,
  type Varigram,
  knotPosition,
} from "./varigram.js";

/** Orders above this share their discounts: held-out text has too few such n-grams to tell them apart. */
const HIGHEST_OWN_ORDER = 7;
const LIMITS = [...KNOTS.map((knot) => Math.min(knot, 6)), 1];

/** How often held-out text uses each n-gram's probability, and each history's back-off weight. */
interface Uses {
  ngrams: Map<number, number>;
  backoffs: Float32Array;
}

/** Tunes the discounts to the likelihood of held-out text, and leaves the model smoothed with them. */
export async function tuneVarigram(
  team: Team,
  dev: HeldOut,
  iterations: number,
  control: Control,
): Promise<void> {
  const { model } = team;
  const { discounts } = model;
  const shared = (at: number): number =>
    at < (HIGHEST_OWN_ORDER + 1) * DISCOUNTS_PER_ORDER
      ? at
      : HIGHEST_OWN_ORDER * DISCOUNTS_PER_ORDER + (at % DISCOUNTS_PER_ORDER);
  const point = discounts.slice(0, (HIGHEST_OWN_ORDER + 1) * DISCOUNTS_PER_ORDER);
  const apply = (values: Float64Array): Promise<void> => {
    discounts.forEach((_, at) => (discounts[at] = values[shared(at)]));
    return team.smooth();
  };
  const uses = countUses(model, dev);
  const slopes = new Float32Array(model.tree.size);
  const cost = async (values: Float64Array, gradient: Float64Array): Promise<number> => {
    await apply(values);
    const perOrder = new Float64Array(discounts.length);
    const logLikelihood = differentiate(model, uses, slopes.fill(0), perOrder);
    perOrder.forEach((slope, at) => (gradient[shared(at)] -= slope));
    return -logLikelihood;
  };
  const meter = new Meter(control, "tuning discounts", "steps", iterations);
  const limits = point.map((_, at) => LIMITS[at % DISCOUNTS_PER_ORDER]);
  await minimizeWithin(cost, point, limits, { iterations, tolerance: 1e-6, onStep: () => meter.pause(1) });
  await apply(point);
}

function countUses({ tree }: Varigram, dev: HeldOut): Uses {
  const uses = {
    ngrams: new Map<number, number>(),
    backoffs: new Float32Array(tree.levelStarts[tree.order]),
  };
  let state = TREE_ROOT;
  for (const unit of dev) {
    const node = tree.advance(unit === START_ID ? TREE_ROOT : state, unit);
    if (unit !== START_ID) {
      uses.ngrams.set(node, (uses.ngrams.get(node) ?? 0) + 1);
      for (; !tree.isChild(node, state); state = tree.suffix[state])
        if (tree.isHistory(state)) uses.backoffs[state]++;
    }
    state = node;
  }
  return uses;
}

/**
 * `Varigram.smooth` backwards: returns the log likelihood, and adds its slope in each discount to `gradient`.
 * `slopes` carries the slope in each probability down to the order below.
 */
function differentiate(model: Varigram, uses: Uses, slopes: Float32Array, gradient: Float64Array): number {
  const { tree, probabilities, adjusted, totals, exposures, scores: discounted } = model;
  const { firstChild, suffix } = tree;
  let logLikelihood = 0;
  for (const [node, times] of uses.ngrams) {
    logLikelihood += times * Math.log(probabilities[node]);
    slopes[node] = times / probabilities[node];
  }
  for (let order = tree.order; order >= 1; order--) {
    const first = order * DISCOUNTS_PER_ORDER;
    for (let history = tree.levelStarts[order - 1]; history < tree.levelStarts[order]; history++) {
      const start = firstChild[history];
      const end = firstChild[history + 1];
      const times = uses.backoffs[history];
      let isUsed = times > 0;
      for (let node = start; node < end && !isUsed; node++) isUsed = slopes[node] !== 0;
      if (!isUsed) continue;

      const total = totals[history];
      const byBackoff = times / (discounted[history] + exposures[history]);
      let byDiscounted = byBackoff;
      let covered = 0;
      for (let node = start; node < end; node++) {
        covered += probabilities[suffix[node]];
        byDiscounted += (slopes[node] * probabilities[suffix[node]]) / total;
      }
      const uncovered = Math.max(1 - covered, LEAST_UNCOVERED);
      const byCovered = uncovered > LEAST_UNCOVERED ? (byBackoff * exposures[history]) / uncovered : 0;
      if (times > 0) logLikelihood += times * Math.log(model.backoffOf(history));
      gradient[first + PRUNED] += model.prunedTypes(history) * (byDiscounted - byBackoff / uncovered);
      for (let node = start; node < end; node++) {
        slopes[suffix[node]] += (slopes[node] * discounted[history]) / total + byCovered;
        if (adjusted[node] === 0) continue;
        const slope = byDiscounted - slopes[node] / total;
        const position = knotPosition(adjusted[node]);
        const upperShare = position - (position | 0);
        gradient[first + (position | 0)] += slope * (1 - upperShare);
        gradient[first + (position | 0) + 1] += slope * upperShare;
      }
    }
  }
  return logLikelihood;
}
