import { statSync } from "node:fs";
import type { CommonOptions } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { definedOnly } from "../../src/base/objects.js";
import { writeTreeModel } from "../../src/lm/formats/arpa/write-tree.js";
import { pruneByEntropy } from "../../src/lm/model/entropy-prune.js";
import { makeGraphSafe } from "../../src/lm/model/graph-safety.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import type { Sink } from "../../src/system/io/output.js";
import { isFolder, type Source } from "../../src/system/io/source.js";
import { modelSettings, readingSettings } from "../settings/groups.js";
import type { EncodingOptions, GraphOptions, Numeric } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { path, positive } from "../settings/values.js";
import { loadTreeModel, modelInput } from "../steps/open-model.js";
import { expectRoomForUnigrams, shrinkModel } from "../steps/shrink-model.js";
import { withFiles } from "../steps/validate-paths.js";

const SETTINGS = {
  size: modelSettings.size,
  threshold: positive.optional(),
  graphSafe: modelSettings.graphSafe,
  dictionary: path.optional(),
  encoding: readingSettings.encoding,
};
export interface PruneOptions extends CommonOptions, GraphOptions, EncodingOptions {
  /** The most n-grams to keep. There is no default: give this or `threshold`. */
  size?: Numeric;
  /** Drops the n-grams that raise perplexity by less than this share, such as 1e-8. There is no default. */
  threshold?: Numeric;
  /** For a folder: where the dictionary of its build is now. Default: where it was. */
  dictionary?: string;
}

export interface PruneSummary {
  order: number;
  counts: number[];
  countsBefore: number[];
  /** If the output is a build folder: its files. */
  files?: string[];
}

/** Entropy pruning of any ARPA model, to a `size` or by a `threshold`. A build folder may be pruned into another. */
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
  const byEntropy = (model: TreeModel, file: string): void => {
    if (size !== undefined) expectRoomForUnigrams(model, size, file);
    pruneByEntropy(model, size === undefined ? { threshold: threshold! } : { size });
  };
  if (typeof output === "string" && (await isFolder(lm)) && namesFolder(output)) {
    const { signal, onProgress, onNote, strict, graphSafe, dictionary } = options;
    const given = definedOnly({ signal, onProgress, onNote, strict, graphSafe, dictionary });
    const { pruneFolder } = await import("./folder.js");
    const { model, countsBefore, files } = await pruneFolder(
      lm as string,
      output,
      { size, threshold },
      given,
      async (model, file, isSafe) => {
        if (size === undefined) byEntropy(model, file);
        else await shrinkModel(model, size, file, settings);
        if (isSafe) makeGraphSafe(model);
      },
    );
    return { order: model.order, counts: model.counts, countsBefore, files };
  }
  if (settings.dictionary !== undefined)
    throw usageError("unused-option", "'dictionary' is for writing a build folder", "Drop it");
  return withFiles({ rewrites: lm, writes: output }, settings, async () => {
    const input = await modelInput(lm);
    const model = await loadTreeModel(input, settings);
    const countsBefore = model.tree.counts;
    byEntropy(model, input.name);
    if (settings.graphSafe) makeGraphSafe(model);
    await writeTreeModel(model, output, settings);
    return { order: model.tree.order, counts: model.tree.counts, countsBefore };
  });
}

/** A file that is there, a device and a name with an ending such as `.arpa` all stand for a model file. */
function namesFolder(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  return stats ? stats.isDirectory() : path !== "-" && !/\.[a-z]\w*$/i.test(path);
}
