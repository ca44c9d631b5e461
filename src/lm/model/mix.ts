import { clamp } from "../../base/math/arrays.js";
import { exp10 } from "../../base/math/logs.js";
import { LOG_ZERO } from "./language-model.js";
import { TREE_ROOT } from "./tree.js";
import type { TreeModel } from "./tree-model.js";
import { SPECIAL_UNITS, START_ID, findUnits, unitTableOf } from "./vocabulary.js";
import { unigramsOf, widen } from "./widen.js";

/**
 * Linear interpolation into one back-off model. It has every n-gram of any of the models, each with its exact
 * mixed probability; the rest back off. A model gives a unit that it lacks no probability, so that each sums to one.
 * A unit in `added` gets at least the median probability of the unigrams. The largest model becomes the mix.
 */
export function mixModels(models: TreeModel[], weights: number[], added: string[] = []): TreeModel {
  const mixed = models.reduce((largest, next) => (next.tree.size > largest.tree.size ? next : largest));
  for (const model of models) if (model !== mixed) widen(mixed, model);
  if (added.length > 0) widen(mixed, unigramsOf(added));

  const { tree, logProbs } = mixed;
  const logWeight = Math.log10(weights[models.indexOf(mixed)]);
  for (let node = 1; node < tree.size; node++) logProbs[node] += logWeight;
  const states = new Int32Array(tree.histories);
  models.forEach((model, at) => model !== mixed && addProbabilities(mixed, model, weights[at], states));

  const known = logProbs
    .slice(1, tree.levelStarts[2])
    .filter((logProb, at) => logProb > -Infinity && tree.unit[at + 1] >= SPECIAL_UNITS);
  const median = known.sort()[known.length >> 1] ?? 0;
  const table = unitTableOf(mixed.units);
  for (const unit of added) {
    const node = tree.find(TREE_ROOT, table.findText(unit));
    logProbs[node] = Math.max(logProbs[node], median);
  }
  for (let node = 1; node < tree.size; node++)
    logProbs[node] = tree.unit[node] === START_ID ? 0 : clamp(logProbs[node], LOG_ZERO, 0);
  mixed.normalize(new Float32Array(states.buffer));
  return mixed;
}

/** `states` gets the longest n-gram of `model` that ends each history of the mix. */
function addProbabilities(
  { tree, units, logProbs }: TreeModel,
  model: TreeModel,
  weight: number,
  states: Int32Array,
): void {
  const ownIds = findUnits(unitTableOf(model.units), units);
  for (let history = TREE_ROOT; history < tree.histories; history++) {
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      const state = model.tree.advance(states[history], ownIds[tree.unit[node]]);
      if (node < tree.histories) states[node] = state;
      logProbs[node] = Math.log10(
        exp10(logProbs[node]) + weight * exp10(model.logProbAfter(states[history], state)),
      );
    }
  }
}
