/** Adds n-grams to a model. Its columns are replaced one after another, so that it is never in memory twice. */
import { reclaimIfLarge } from "../../base/reclaim.js";
import { NgramSet } from "./ngram-set.js";
import type { TreeModel } from "./tree-model.js";
import { NgramTree, TREE_ROOT } from "./tree.js";
import { addUnits, inByteOrder, newUnitTable, ranksOf, unitTexts } from "./vocabulary.js";

/** Where a node of the union comes from, as bits. */
const [OWN, OTHER] = [1, 2];

/**
 * Gives `model` the units and n-grams of `other`. A new n-gram gets the probability that backing off gave it, so no
 * probability changes, unless `takesNumbers` and `other` has one. A new unit's probability is zero.
 * `lowerLogProb` gives a new n-gram's probability one step down.
 */
export function widen(
  model: TreeModel,
  other: TreeModel,
  takesNumbers = false,
  lowerLogProb = model.lowerLogProb.bind(model),
): void {
  model.tree.suffix = new Int32Array(0);
  reclaimIfLarge(model.tree.size);
  const origins = uniteTrees(model, other);
  reclaimIfLarge(model.tree.size);
  model.logProbs = spread(origins, model.logProbs, takesNumbers ? other.logProbs : undefined, NaN);
  reclaimIfLarge(model.tree.size);
  model.backoffs = spread(origins, model.backoffs, takesNumbers ? other.backoffs : undefined, 0);
  reclaimIfLarge(model.tree.size);

  const { tree, logProbs, backoffs } = model;
  model.order = Math.max(model.order, tree.order);
  for (let order = 1; order <= tree.order; order++) tree.linkSuffixes(order);
  for (let history = TREE_ROOT; history < tree.histories; history++) {
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      if (Number.isNaN(logProbs[node]))
        logProbs[node] = Math.min(backoffs[history] + lowerLogProb(history, node), 0);
    }
  }
}

export function addUnigram(model: TreeModel, unit: number, logProb: number): void {
  const unigram = new NgramSet();
  const entry = unigram.reach([unit], 0, 1);
  unigram.logProbs[entry] = logProb;
  widen(model, unigram.toModel(model.units), true);
}

/** To widen a model with. They have no probabilities. */
export function unigramsOf(units: string[]): TreeModel {
  const table = newUnitTable();
  const ids = units.map((unit) => table.addText(unit));
  const sorted = inByteOrder(table);
  const ranks = ranksOf(sorted);
  const unigrams = new NgramSet();
  for (const id of ids) unigrams.reach(ranks, id, id + 1);
  return unigrams.toModel(unitTexts(table, sorted));
}

/**
 * Adds the suffixes that pruning took out, without changing any probability. Theirs come from the numbers as an ARPA file
 * would round them, unless `isUnrounded`.
 */
export function addMissingSuffixes(model: TreeModel, isUnrounded = false): void {
  const { tree } = model;
  const missing = new NgramSet();
  for (let order = 3; order <= tree.order; order++) {
    for (let node = tree.levelStarts[order]; node < tree.levelStarts[order + 1]; node++) {
      if (tree.suffix[node] >= tree.levelStarts[order - 1]) continue;
      const ngram = tree.ngramOf(node);
      for (let start = 1; tree.suffix[node] < tree.levelStarts[order - start]; start++)
        missing.reach(ngram, start, order);
    }
  }
  const unrounded = (_: number, node: number): number => model.logProbs[model.tree.suffix[node]];
  if (missing.size > 0)
    widen(model, missing.toModel(model.units), false, isUnrounded ? unrounded : undefined);
}

/** Replaces the model's units and tree. Nodes keep their order, so the origins tell which old node each new one is. */
function uniteTrees(model: TreeModel, other: TreeModel): Uint8Array {
  const table = newUnitTable();
  const ids = [model.units, other.units].map((units) => addUnits(table, units));
  const sorted = inByteOrder(table);
  const ranks = ranksOf(sorted);
  const [ownUnits, otherUnits] = ids.map((own) => own.map((id) => ranks[id]));

  const [a, b] = [model.tree, other.tree];
  const tree = new NgramTree(a.size + b.size);
  const origins = new Uint8Array(a.size + b.size).fill(OWN | OTHER, 0, 1);
  let [parentA, parentB, childA, childB] = [TREE_ROOT, TREE_ROOT, 1, 1];
  for (let parent = TREE_ROOT; parent < tree.size && (childA < a.size || childB < b.size); parent++) {
    const endA = origins[parent] & OWN && parentA++ < a.histories ? a.firstChild[parentA] : childA;
    const endB = origins[parent] & OTHER && parentB++ < b.histories ? b.firstChild[parentB] : childB;
    while (childA < endA || childB < endB) {
      const unitA = childA < endA ? ownUnits[a.unit[childA]] : table.size;
      const unitB = childB < endB ? otherUnits[b.unit[childB]] : table.size;
      const node = tree.append(parent, Math.min(unitA, unitB));
      origins[node] = unitA < unitB ? OWN : unitA > unitB ? OTHER : OWN | OTHER;
      if (unitA <= unitB) childA++;
      if (unitB <= unitA) childB++;
    }
    if (parent + 1 === tree.levelStarts.at(-1)) tree.endLevel();
  }
  tree.endLevel();
  [model.units, model.tree] = [unitTexts(table, sorted), tree];
  return origins.subarray(0, tree.size);
}

function spread(
  origins: Uint8Array,
  own: Float32Array,
  other: Float32Array | undefined,
  lacking: number,
): Float32Array {
  const column = new Float32Array(origins.length);
  for (let node = 0, a = 0, b = 0; node < origins.length; node++) {
    const value = origins[node] & OWN ? own[a++] : other ? other[b] : lacking;
    if (origins[node] & OTHER) b++;
    if (value !== 0) column[node] = value;
  }
  return column;
}
