/**
 * How often a back-off model uses each of its numbers on text that it generates itself, for each token (Roark et al.
 * 2013). The chain rule over lower orders would be far off, as those of a Kneser-Ney model are not marginals.
 */
import { exp10 } from "../../base/math/logs.js";
import { TREE_ROOT } from "./tree.js";
import type { TreeModel } from "./tree-model.js";
import { END_ID, START_ID } from "./vocabulary.js";

/** The longest histories are reached only after `order` steps, and the chain then needs some more to settle. */
const SETTLING_STEPS = 8;

export interface ExpectedCounts {
  /** By n-gram: how often it gives the probability of a token. */
  uses: Float64Array;
  /** By history: how often a token is not among its n-grams, and backs off. */
  backoffs: Float64Array;
}

/** By power iteration. The model must have the suffix of each n-gram. `pause` is awaited between steps. */
export async function expectedCounts(model: TreeModel, pause: () => Promise<void>): Promise<ExpectedCounts> {
  const { tree } = model;
  const { firstChild, suffix, size, histories } = tree;
  const start = tree.find(TREE_ROOT, START_ID);
  const probabilities = model.logProbs
    .slice(0, size)
    .map(exp10)
    .fill(0, start, start + 1);
  const weights = model.backoffs.slice(0, histories).map(exp10);
  const uses = new Float64Array(size);
  // By history: how often a token is predicted after it, times the back-off weights on the way there.
  const arrivals = new Float64Array(histories).fill(1, TREE_ROOT, TREE_ROOT + 1);
  for (let step = tree.order + SETTLING_STEPS; step > 0; step--) {
    uses.fill(0);
    for (let history = histories - 1; history >= TREE_ROOT; history--) {
      const backedOff = history === TREE_ROOT ? 0 : arrivals[history] * weights[history];
      arrivals[suffix[history]] += backedOff;
      for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
        // What backs off from a longer history that has this token never takes it from here.
        uses[suffix[node]] -= backedOff;
        uses[node] = Math.max(arrivals[history] + uses[node], 0) * probabilities[node];
      }
    }
    uses[TREE_ROOT] = 0;
    if (step > 1) moveOn(model, uses, arrivals, start);
    await pause();
  }

  const backoffs = new Float64Array(histories);
  for (let history = TREE_ROOT + 1; history < histories; history++) {
    let left = 1;
    for (let node = firstChild[history]; node < firstChild[history + 1]; node++) left -= probabilities[node];
    backoffs[history] = arrivals[history] * Math.max(left, 0);
  }
  return { uses, backoffs };
}

/** Each token leads to the history that ends in it, and `</s>` to that of the next sentence's `<s>`. */
function moveOn({ tree }: TreeModel, uses: Float64Array, arrivals: Float64Array, start: number): void {
  const { suffix, unit, size, histories } = tree;
  arrivals.fill(0);
  for (let node = 1; node < size; node++)
    arrivals[unit[node] === END_ID ? start : node < histories ? node : suffix[node]] += uses[node];
}
