import type { CommonOptions } from "../src/base/control.js";
import { inputError, usageError } from "../src/base/errors.js";
import { writeTreeModel } from "../src/lm/formats/arpa/write-tree.js";
import { pruneByEntropy } from "../src/lm/model/entropy-prune.js";
import { makeGraphSafe } from "../src/lm/model/graph-safety.js";
import type { Sink } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { modelSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, GraphOptions, Numeric } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { positive } from "./settings/values.js";
import { loadTreeModel, modelInput } from "./steps/open-model.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  size: modelSettings.size,
  threshold: positive.optional(),
  graphSafe: modelSettings.graphSafe,
  encoding: readingSettings.encoding,
};
export interface PruneOptions extends CommonOptions, GraphOptions, EncodingOptions {
  /** The most n-grams to keep. There is no default: give this or `threshold`. */
  size?: Numeric;
  /** Drops the n-grams that raise perplexity by less than this share, such as 1e-8. There is no default. */
  threshold?: Numeric;
}

export interface PruneSummary {
  order: number;
  counts: number[];
  countsBefore: number[];
}

/** Entropy pruning of any ARPA model, to a `size` or by a `threshold`. */
export async function prune(lm: Source, output: Sink, options: PruneOptions): Promise<PruneSummary> {
  const settings = parseOptions(SETTINGS, options);
  const { size, threshold } = settings;
  if ((size === undefined) === (threshold === undefined)) {
    throw usageError(
      "missing-option",
      "prune needs either 'size' or 'threshold'",
      "Give one, such as 'size' 2M or 'threshold' 1e-8",
    );
  }
  return withFiles({ rewrites: lm, writes: output }, settings, async () => {
    const input = await modelInput(lm);
    const model = await loadTreeModel(input, settings);
    const countsBefore = model.tree.counts;
    if (size !== undefined && size < countsBefore[0]) {
      throw inputError(
        "size-too-small",
        `'size' ${size} is less than the ${countsBefore[0]} unigrams, which all stay`,
        "Raise it",
        { file: input.name },
      );
    }
    pruneByEntropy(model, size === undefined ? { threshold: threshold! } : { size });
    if (settings.graphSafe) makeGraphSafe(model);
    await writeTreeModel(model, output, settings);
    return { order: model.tree.order, counts: model.tree.counts, countsBefore };
  });
}
