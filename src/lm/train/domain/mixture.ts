/** Grows a model of each of several texts, mixes them, and shrinks the mix to a size. */
import { inputError } from "../../../base/errors.js";
import { normalized } from "../../../base/math/arrays.js";
import { type ArraysFile, loadArrays, saveArrays } from "../../../system/io/arrays-file.js";
import { MB } from "../../../system/threads/names.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { makeGraphSafe } from "../../model/graph-safety.js";
import { tokenProbabilities } from "../../model/mix-weights.js";
import { mixModels } from "../../model/mix.js";
import { shrink } from "../../model/shrink.js";
import { TreeModel } from "../../model/tree-model.js";
import type { HeldOut } from "../../model/vocabulary.js";
import type { EncodedCorpus } from "../counting/encoded-corpus.js";
import { type GrowingGoal, growModel, refuseTooSmall } from "../varigram/index.js";

/** A part of the mix is grown to this many times the final size, and shrinking then picks from all parts. */
const PART_SIZE = 1.5;
/** What mixing and shrinking take at most, for each n-gram of the final size. */
const BYTES_PER_NGRAM = 300;

/** A grown model. It waits on disk while the next one grows. */
export interface Part {
  file: ArraysFile<TreeModel>;
  discounts: number[][];
  /** Of each token of the dev text. */
  probabilities: Float64Array;
}

/** Refuses a goal that cannot be met, before any long work. */
export function checkGoal({ resources }: Workspace, corpus: EncodedCorpus, { size }: GrowingGoal): void {
  refuseTooSmall(size, corpus.unitCount);
  const needed = BYTES_PER_NGRAM * Math.min(size, corpus.unitCount + 8 * corpus.tokens);
  if (needed > resources.soloBytes)
    throw inputError(
      "out-of-memory",
      `mixing models into one of ${size} n-grams needs 'memory' ${Math.ceil((needed + resources.memory - resources.soloBytes) / MB)}M`,
      "Raise the limit, or lower 'size'",
    );
}

/** `share` is of the usual size of a part. */
export async function growPart(
  workspace: Workspace,
  text: EncodedCorpus,
  dev: HeldOut,
  { size, order }: GrowingGoal,
  share = 1,
): Promise<Part> {
  const goal = { order, size: Math.max(Math.ceil(share * PART_SIZE * size), text.unitCount) };
  const { model, discounts } = await growModel(workspace, text, dev, goal);
  const file = saveArrays(workspace.path("part"), model.trimmed());
  return { file, discounts, probabilities: tokenProbabilities(model, dev) };
}

export async function mixParts(
  workspace: Workspace,
  parts: Part[],
  weights: number[],
  { size, graphSafe }: GrowingGoal,
): Promise<TreeModel> {
  await workspace.rest();
  const used = parts.filter((_, at) => weights[at] > 0);
  const model = mixModels(
    used.map(({ file }) => TreeModel.revive(loadArrays(file))),
    normalized(weights.filter((weight) => weight > 0)),
  );
  await workspace.rest();
  await shrink(model, size, workspace.control);
  if (graphSafe) makeGraphSafe(model);
  return model;
}
