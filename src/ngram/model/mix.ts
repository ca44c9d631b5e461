import { sum } from "../../math/arrays.js";
import { ABSENT } from "../../math/pair-index.js";
import { numberSentences, unitTableOf } from "../counting/held-out.js";
import { SPECIAL_UNITS, START_ID, unitText } from "../vocabulary.js";
import { BackoffModel, LOG_ZERO, ROOT } from "./backoff-model.js";
import { TREE_ROOT } from "./tree.js";
import { TreeModel, exp10 } from "./tree-model.js";

/**
 * Linear interpolation into one back-off model. It has every n-gram of any of the models, each with its exact
 * mixed probability; the rest back off. A model gives a unit that it lacks no probability, so that each sums to one.
 * A unit in `added` gets at least the median probability of the unigrams.
 */
export function mixModels(models: TreeModel[], weights: number[], added: string[] = []): TreeModel {
  const mixed = TreeModel.of(unionOf(models, added));
  const { tree } = mixed;
  const probabilities = new Float64Array(tree.size);
  const states = new Int32Array(tree.size);
  const mixedUnits = unitTableOf(mixed.units);
  models.forEach((model, index) => {
    const table = unitTableOf(model.units);
    const ownIds = Int32Array.from(mixedUnits.texts(), (unit) => table.findText(unit));
    for (let node = 1; node < tree.size; node++) {
      const history = states[tree.parent[node]];
      states[node] = model.tree.advance(history, ownIds[tree.unit[node]]);
      probabilities[node] += weights[index] * exp10(model.logProbAfter(history, states[node]));
    }
  });

  const known = probabilities
    .slice(1, tree.levelStarts[2])
    .filter((probability, at) => probability > 0 && tree.unit[at + 1] >= SPECIAL_UNITS);
  const median = known.sort()[known.length >> 1] ?? 1;
  for (const unit of added) {
    const node = tree.find(TREE_ROOT, mixedUnits.findText(unit));
    probabilities[node] = Math.max(probabilities[node], median);
  }
  for (let node = 1; node < tree.size; node++) {
    mixed.logProbs[node] =
      tree.unit[node] === START_ID ? 0 : Math.min(Math.max(Math.log10(probabilities[node]), LOG_ZERO), 0);
  }
  mixed.normalize();
  return mixed;
}

function unionOf(models: TreeModel[], added: string[]): BackoffModel {
  const union = new BackoffModel();
  const include = (parent: number, unit: number): number => {
    const node = union.reach(parent, unit);
    union.logProbs[node] = 0;
    return node;
  };
  for (const { tree, units } of models) {
    const ids = Int32Array.from(units.starts.subarray(1), (_, unit) =>
      union.units.addText(unitText(units, unit)),
    );
    const nodes = new Int32Array(tree.size).fill(ROOT);
    for (let node = 1; node < tree.size; node++)
      nodes[node] = include(nodes[tree.parent[node]], ids[tree.unit[node]]);
  }
  for (const unit of added) include(ROOT, union.units.addText(unit));
  return union;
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
