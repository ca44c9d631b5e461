/** A fitted model is much like a Kneser-Ney one, so that tells where to start and how the cost curves there. */
import { type NgramTree, TREE_ROOT } from "../../model/tree.js";
import type { Tally } from "./tally.js";

export const DISCOUNT = 0.7;

/** The discounted Kneser-Ney counts: about how many tokens each n-gram predicts as the longest that matches. */
export function massesOf({ suffix, size }: NgramTree, { counts }: Tally): Float32Array {
  const masses = new Float32Array(size);
  const covered = new Uint32Array(size);
  for (let node = size - 1; node > TREE_ROOT; node--) {
    if (counts[node] === 0) continue;
    masses[node] = counts[node] - DISCOUNT - covered[node];
    covered[suffix[node]] += counts[node] - 1;
  }
  return masses;
}

/** Sets the weights that give an interpolated model of these masses. */
export function guessWeights(tree: NgramTree, masses: Float32Array, weights: Float64Array): void {
  const { firstChild, suffix, histories } = tree;
  const probabilities = new Float32Array(histories);
  const unigrams = firstChild[1] - 1;
  probabilities[TREE_ROOT] = 1 / unigrams;
  for (let history = TREE_ROOT; history < histories; history++) {
    let spare = 0;
    let total = 0;
    for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
      if (masses[node] > 0) spare += DISCOUNT;
      total += masses[node];
    }
    for (let node = firstChild[history]; node < firstChild[history + 1] && spare > 0; node++) {
      const lower = spare * probabilities[suffix[node]];
      if (masses[node] > 0) weights[node] = Math.log1p(masses[node] / lower);
      if (node < histories) probabilities[node] = (masses[node] + lower) / (total + spare);
    }
  }
}
