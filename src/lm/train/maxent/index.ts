/** Maximum-entropy adaptation: from two texts and a set of n-grams to a back-off model. */
import { type Control, Meter } from "../../../base/control.js";
import { reclaimIfLarge } from "../../../base/reclaim.js";
import type { TreeModel } from "../../model/tree-model.js";
import { NgramTree } from "../../model/tree.js";
import { Hierarchy } from "./hierarchy.js";
import type { IdText } from "./id-text.js";
import type { Variances } from "./prior.js";
import { tallyText } from "./tally.js";
import { tuneVariances } from "./tune.js";

/** Tuning sees about this many tokens of the general text, over the order. */
const TUNING_SIZE = 3e6;
const FIT = { iterations: 60, tolerance: 2e-6 };

/** The tree, the tallies, the tables and the search's arrays. */
const BYTES = { ngram: 264, history: 56, tunedNgram: 400 };

/** The most that tuning or fitting takes. */
export function bytesNeeded({ size, histories, order }: NgramTree, domainTokens: number): number {
  const sampled = Math.min(size, TUNING_SIZE + order * domainTokens);
  return Math.max(size * BYTES.ngram + histories * BYTES.history, sampled * BYTES.tunedNgram);
}

interface TuningTexts {
  general: IdText;
  generalTokens: number;
  /** Without the sentences of `dev`. */
  domain: IdText;
  dev: IdText;
}

/** Tunes on evenly spread sentences of the general text, and only on the n-grams that these and the domain have. */
export async function tuneOnSample(
  whole: NgramTree,
  texts: TuningTexts,
  control: Control,
): Promise<Variances[]> {
  const spacing = Math.ceil((texts.generalTokens * whole.order + 1) / TUNING_SIZE);
  const general = await tallyText(whole, texts.general, spacing);
  const domain = await tallyText(whole, texts.domain);
  const tree = partOf(
    whole,
    (node) => node < whole.levelStarts[2] || general.counts[node] + domain.counts[node] > 0,
  );
  const model = new Hierarchy(tree, [
    await tallyText(tree, texts.general, spacing),
    await tallyText(tree, texts.domain),
  ]);
  const variances = await tuneVariances(model, await tallyText(tree, texts.dev), control);
  // The sample may lack the top orders.
  while (variances.length < whole.order) variances.push(variances.at(-1)!);
  return variances;
}

function partOf(whole: NgramTree, keeps: (node: number) => boolean): NgramTree {
  const { unit, suffix, firstChild } = whole;
  const copies = { unit: unit.slice(), suffix: suffix.slice(), firstChild: firstChild.slice() };
  const tree = Object.assign(new NgramTree(0), whole, copies);
  tree.compact(keeps, [], new Int32Array(whole.size));
  return tree;
}

/** The domain's model, with the n-grams of `pattern`. */
export async function fitDomainModel(
  pattern: TreeModel,
  texts: { general: IdText; domain: IdText },
  variances: Variances[],
  control: Control,
): Promise<TreeModel> {
  const { tree, units } = pattern;
  reclaimIfLarge(pattern.tree.size);
  const model = new Hierarchy(tree, [
    await tallyText(tree, texts.general),
    await tallyText(tree, texts.domain),
  ]);
  reclaimIfLarge(pattern.tree.size);
  const meter = new Meter(control, "fitting weights", "steps");
  await model.fit(variances, { ...FIT, onStep: () => meter.pause(1) });
  reclaimIfLarge(pattern.tree.size);
  return model.likelihood.asBackoffModel(model.domainOf(), units);
}
