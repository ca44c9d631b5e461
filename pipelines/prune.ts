import { writeTreeModel } from "../src/arpa/write-tree.js";
import { inputError, usageError } from "../src/io/errors.js";
import type { Sink } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { pruneByEntropy } from "../src/ngram/model/entropy-prune.js";
import { makeGraphSafe } from "../src/ngram/model/graph-safety.js";
import { modelSettings, readingSettings } from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { positive } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { loadTreeModel, modelInput } from "./steps/open-model.js";

const SETTINGS = {
  size: modelSettings.size,
  threshold: positive.optional(),
  graphSafe: modelSettings.graphSafe,
  encoding: readingSettings.encoding,
};
export type PruneOptions = Options<typeof SETTINGS>;

export interface PruneSummary {
  order: number;
  counts: number[];
  countsBefore: number[];
}

/** Entropy pruning of any ARPA model, to a `size` or by a `threshold`. */
export async function prune(lm: Source, output: Sink, options: PruneOptions): Promise<PruneSummary> {
  const settings = settle(SETTINGS, options);
  const { size, threshold } = settings;
  if ((size === undefined) === (threshold === undefined)) {
    throw usageError(
      "prune needs either --size or --threshold",
      "Give one, such as --size 2M or --threshold 1e-8",
    );
  }
  await claimFiles({ rewrites: lm, writes: output }, settings);
  const input = await modelInput(lm);
  const model = await loadTreeModel(input, settings);
  const countsBefore = model.tree.counts;
  if (size !== undefined && size < countsBefore[0]) {
    throw inputError(
      `--size ${size} is less than the ${countsBefore[0]} unigrams, which all stay`,
      "Raise it",
      { file: input.name },
    );
  }
  pruneByEntropy(model, size === undefined ? { threshold: threshold! } : { size });
  if (settings.graphSafe) makeGraphSafe(model);
  await writeTreeModel(model, output, settings);
  return { order: model.tree.order, counts: model.tree.counts, countsBefore };
}
