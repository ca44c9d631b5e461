/**
 * A maximum-entropy model with a weight for each n-gram of a tree. A unit's score after a history is the product of
 * exp(weight) over the n-grams that end there. A history's sum Z differs from its suffix's only in its own n-grams
 * (Wu and Khudanpur 2000), so one pass gives them all, and the model is exactly a back-off model.
 */
import { clamp } from "../../../base/math/arrays.js";
import { LOG_ZERO } from "../../model/language-model.js";
import { type NgramTree, TREE_ROOT } from "../../model/tree.js";
import { TreeModel } from "../../model/tree-model.js";
import { START_ID, type UnitTexts } from "../../model/vocabulary.js";
import type { Tally } from "./tally.js";

export class Likelihood {
  private readonly scores: Float64Array;
  /** Z of each history. */
  private readonly sums: Float64Array;
  /** For each history, the sum of 1/Z over the tokens that follow it. */
  private readonly exposures: Float64Array;

  constructor(readonly tree: NgramTree) {
    this.scores = new Float64Array(tree.size);
    this.sums = new Float64Array(tree.histories);
    this.exposures = new Float64Array(tree.histories);
  }

  /** Sets the scores and sums of the histories that are `wanted`, or of all. */
  private sumUp(weights: Float64Array, wanted?: Uint8Array): void {
    const { scores, sums } = this;
    const { firstChild, suffix, unit, histories } = this.tree;
    sums[TREE_ROOT] = 0;
    for (let node = 1; node < firstChild[1]; node++)
      sums[TREE_ROOT] += scores[node] = unit[node] === START_ID ? 0 : Math.exp(weights[node]);
    for (let history = 1; history < histories; history++) {
      if (wanted && !wanted[history]) continue;
      let change = 0;
      for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
        const lower = scores[suffix[node]];
        scores[node] = lower * Math.exp(weights[node]);
        change += scores[node] - lower;
      }
      sums[history] = sums[suffix[history]] + change;
    }
  }

  /**
   * What a text costs in nats, or Infinity if the weights overflow. `gradient` must come as zeros, and gets the slope.
   * `masses` gets how many tokens each n-gram is expected to predict as the longest that matches.
   */
  cost(
    weights: Float64Array,
    { counts, contexts, isReached }: Tally,
    gradient: Float64Array,
    masses?: Float64Array,
  ): number {
    this.sumUp(weights, isReached);
    const { scores, sums, exposures } = this;
    const { firstChild, suffix, histories } = this.tree;
    let cost = 0;
    exposures.fill(0);
    masses?.fill(0);
    for (let history = histories - 1; history >= TREE_ROOT; history--) {
      if (!isReached[history]) continue;
      let exposure = exposures[history];
      if (contexts[history] > 0) {
        exposure += contexts[history] / sums[history];
        cost += contexts[history] * Math.log(sums[history]);
      }
      exposures[suffix[history]] += exposure;
      for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
        const expected = gradient[node] + exposure * scores[node];
        const replaced = exposure * scores[suffix[node]];
        gradient[suffix[node]] += expected - replaced;
        gradient[node] = expected - counts[node];
        cost -= counts[node] * weights[node];
        if (!masses) continue;
        masses[node] += exposure * scores[node];
        masses[suffix[node]] -= replaced;
      }
    }
    gradient[TREE_ROOT] = 0;
    return Number.isFinite(cost) ? cost : Infinity;
  }

  asBackoffModel(weights: Float64Array, units: UnitTexts): TreeModel {
    this.sumUp(weights);
    const { tree, scores, sums } = this;
    const [logProbs, backoffs] = [new Float32Array(tree.size), new Float32Array(tree.size)];
    for (let history = TREE_ROOT; history < tree.histories; history++) {
      backoffs[history] = Math.log10(sums[tree.suffix[history]] / sums[history]);
      for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
        if (tree.unit[node] !== START_ID)
          logProbs[node] = clamp(Math.log10(scores[node] / sums[history]), LOG_ZERO, 0);
      }
    }
    return new TreeModel(units, tree, logProbs, backoffs);
  }
}
