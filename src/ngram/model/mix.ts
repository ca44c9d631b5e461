import { sum } from "../../math/arrays.js";
import { ABSENT } from "../../math/pair-index.js";
import { numberSentences } from "../counting/held-out.js";
import { SPECIAL_UNITS, START_ID, unitTableOf } from "../vocabulary.js";
import { LOG_ZERO } from "./language-model.js";
import { TREE_ROOT } from "./tree.js";
import { type TreeModel, exp10 } from "./tree-model.js";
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
    logProbs[node] = tree.unit[node] === START_ID ? 0 : Math.min(Math.max(logProbs[node], LOG_ZERO), 0);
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
  const table = unitTableOf(model.units);
  const ownIds = Int32Array.from(units.starts.subarray(1), (end, unit) =>
    table.find(units.bytes, units.starts[unit], end - 1),
  );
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

const MOST_ITERATIONS = 200;
const TOLERANCE = 1e-6;
/** Keeps every model's own units possible, though the text has none of them. */
const LEAST_WEIGHT = 1e-4;

/** The weights under which `sentences` are likeliest, by EM. Undefined if no model knows any of their tokens. */
export function fitWeights(models: TreeModel[], sentences: string[][]): number[] | undefined {
  const columns = models.map((model) => {
    let state = TREE_ROOT;
    return Float64Array.from(numberSentences(sentences, model.units, ABSENT), (unit) => {
      const history = unit === START_ID ? TREE_ROOT : state;
      state = model.tree.advance(history, unit);
      return unit === START_ID ? 0 : exp10(model.logProbAfter(history, state));
    });
  });
  let weights = models.map(() => 1 / models.length);
  for (let iteration = 0, change = 1; iteration < MOST_ITERATIONS && change > TOLERANCE; iteration++) {
    const shares = weights.map(() => 0);
    for (let token = 0; token < columns[0].length; token++) {
      let total = 0;
      for (let model = 0; model < models.length; model++) total += weights[model] * columns[model][token];
      for (let model = 0; model < models.length && total > 0; model++)
        shares[model] += (weights[model] * columns[model][token]) / total;
    }
    if (sum(shares) === 0) return undefined;
    const next = normalized(normalized(shares).map((weight) => Math.max(weight, LEAST_WEIGHT)));
    change = Math.max(...next.map((weight, model) => Math.abs(weight - weights[model])));
    weights = next;
  }
  return weights;
}

export function normalized(weights: number[]): number[] {
  return weights.map((weight) => weight / sum(weights));
}
