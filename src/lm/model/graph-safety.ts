/**
 * In a graph, a decoder may take the back-off arc even where the n-gram exists. A model is safe there
 * if that route never scores better than the n-gram.
 */
import { withRoom } from "../../base/math/arrays.js";
import { exp10 } from "../../base/math/logs.js";
import { LOG_ZERO } from "./language-model.js";
import type { TreeModel } from "./tree-model.js";

/** In log10. Files with four decimals are off by this much. */
const TOLERANCE = 1e-4;
/** Where the n-grams hold all the mass, rounding leaves the pool none, or less. */
const LEAST_POOLED = 1e-6;

interface BeatenNgrams {
  count: number;
  /** The node whose back-off route gains most, and that gain in log10. */
  worst: number;
  gain: number;
}

export function findBeatenNgrams(model: TreeModel): BeatenNgrams {
  const { tree, logProbs, backoffs } = model;
  const beaten = { count: 0, worst: 0, gain: 0 };
  for (let history = 1; history < tree.histories; history++) {
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      const gain = backoffs[history] + model.lowerLogProb(history, node) - logProbs[node];
      if (gain > TOLERANCE) beaten.count++;
      if (gain > beaten.gain) [beaten.worst, beaten.gain] = [node, gain];
    }
  }
  return beaten;
}

/**
 * Gives each history the safe distribution that is nearest to its own in KL divergence: the beaten n-grams
 * pool their mass with the back-off mass, and share it as the order below does. The others keep theirs.
 */
export function makeGraphSafe(model: TreeModel): void {
  const { tree, logProbs, backoffs } = model;
  let [own, lower] = [new Float64Array(0), new Float64Array(0)];
  for (let history = 1; history < tree.histories; history++) {
    const first = tree.firstChild[history];
    const count = tree.firstChild[history + 1] - first;
    if (count === 0) continue;
    [own, lower] = [withRoom(own, count), withRoom(lower, count)];
    for (let at = 0; at < count; at++) {
      own[at] = exp10(logProbs[first + at]);
      lower[at] = exp10(model.lowerLogProb(history, first + at));
    }
    const weight = safeWeight(own, lower, count);
    backoffs[history] = Math.max(Math.log10(weight), LOG_ZERO);
    for (let at = 0; at < count; at++)
      if (own[at] < weight * lower[at]) logProbs[first + at] = Math.log10(weight * lower[at]);
  }
}

/** No safe weight is above one. From there each step lowers it and shrinks the pool, until both hold. */
function safeWeight(own: Float64Array, lower: Float64Array, count: number): number {
  for (let weight = 1; ;) {
    let [pooled, pooledBelow] = [1, 1];
    for (let at = 0; at < count; at++) {
      if (own[at] < weight * lower[at]) continue;
      pooled -= own[at];
      pooledBelow -= lower[at];
    }
    const next = Math.max(pooled, LEAST_POOLED) / pooledBelow;
    if (!(pooledBelow > 0 && next < weight)) return weight;
    weight = next;
  }
}
