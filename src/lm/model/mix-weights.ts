/** Fits the weights of a mix to a text. */
import { normalized, sum } from "../../base/math/arrays.js";
import { exp10 } from "../../base/math/logs.js";
import { ABSENT } from "../../base/math/pair-index.js";
import type { TreeModel } from "./tree-model.js";
import { TREE_ROOT } from "./tree.js";
import { type HeldOut, SPECIAL_UNITS, START_ID, numberSentences, unitTableOf } from "./vocabulary.js";

const MOST_ITERATIONS = 200;
const TOLERANCE = 1e-6;
/** Keeps every model's own units possible, though the text has none of them. */
const LEAST_WEIGHT = 1e-4;

/** How many of the tokens some model knows. The special symbols do not count, as any model has them. */
export function countKnown(models: TreeModel[], sentences: string[][]): number {
  const tables = models.map(({ units }) => unitTableOf(units));
  return sentences.flat().filter((token) => tables.some((table) => table.findText(token) >= SPECIAL_UNITS))
    .length;
}

/** The weights under which `sentences` are likeliest, by EM. Undefined if no model knows any of their tokens. */
export function fitWeights(models: TreeModel[], sentences: string[][]): number[] | undefined {
  if (countKnown(models, sentences) === 0) return undefined;
  return fitToColumns(
    models.map((model) => tokenProbabilities(model, numberSentences(sentences, model.units, ABSENT))),
  );
}

/** The probability of each token of a text. That of `<s>` is 0. */
export function tokenProbabilities(model: TreeModel, text: HeldOut): Float64Array {
  let state = TREE_ROOT;
  return Float64Array.from(text, (unit) => {
    const history = unit === START_ID ? TREE_ROOT : state;
    state = model.tree.advance(history, unit);
    return unit === START_ID ? 0 : exp10(model.logProbAfter(history, state));
  });
}

/** `columns` are the `tokenProbabilities` of each model. */
export function logLikelihoodOf(columns: Float64Array[], weights: number[]): number {
  const mixed = columns[0].map((_, token) =>
    sum(columns.map((column, model) => weights[model] * column[token])),
  );
  return sum(mixed.map((probability) => (probability > 0 ? Math.log(probability) : 0)));
}

/** With no tokens, the weights are equal. */
export function fitToColumns(columns: Float64Array[]): number[] {
  let weights = columns.map(() => 1 / columns.length);
  if (columns[0].length === 0) return weights;
  for (let iteration = 0, change = 1; iteration < MOST_ITERATIONS && change > TOLERANCE; iteration++) {
    const shares = weights.map(() => 0);
    for (let token = 0; token < columns[0].length; token++) {
      let total = 0;
      for (let model = 0; model < columns.length; model++) total += weights[model] * columns[model][token];
      for (let model = 0; model < columns.length && total > 0; model++)
        shares[model] += (weights[model] * columns[model][token]) / total;
    }
    const next = normalized(normalized(shares).map((weight) => Math.max(weight, LEAST_WEIGHT)));
    change = Math.max(...next.map((weight, model) => Math.abs(weight - weights[model])));
    weights = next;
  }
  return weights;
}
