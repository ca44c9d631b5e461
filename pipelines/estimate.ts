import type { CommonOptions } from "../src/base/control.js";
import type { Sink } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { Workspace } from "../src/system/workspace/workspace.js";
import { openTokens } from "../src/text/corpus/stream.js";
import { checkModelSettings, machineSettings, modelSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, MachineOptions, ModelOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { toggle } from "./settings/values.js";
import { readDevText } from "./steps/dev-text.js";
import { type ModelSummary, estimateModel } from "./steps/estimate-model.js";
import { numberCounts, numberTokens } from "./steps/number-tokens.js";
import { withFiles } from "./steps/validate-paths.js";
import { checkCoverage, readVocabulary } from "./steps/vocabulary-file.js";

const { encoding, skipBadLines } = readingSettings;
const SETTINGS = { ...modelSettings, ...machineSettings, encoding, skipBadLines, counts: toggle };
export interface EstimateOptions extends CommonOptions, ModelOptions, MachineOptions, EncodingOptions {
  /** Counts and skips the lines that cannot be read. Default: `false`. */
  skipBadLines?: boolean;
  /** The inputs are n-gram counts in SRILM's format, which are summed. The default order is then theirs. Default: `false`. */
  counts?: boolean;
}

/** Estimates a Kneser-Ney model from a token stream or its counts, and writes it as ARPA. */
export async function estimate(
  tokens: Source | Source[],
  output: Sink,
  options: EstimateOptions = {},
): Promise<ModelSummary> {
  const settings = parseOptions(SETTINGS, options);
  checkModelSettings(settings);
  return withFiles({ reads: tokens, writes: output }, settings, async () => {
    const listed = settings.vocab === undefined ? undefined : await readVocabulary(settings.vocab, settings);
    const dev =
      settings.dev === undefined ? undefined : await readDevText(await openTokens(settings.dev, settings));
    return Workspace.with(settings, output, async (workspace) => {
      const { corpus, order } = settings.counts
        ? await numberCounts(workspace, tokens, settings, listed)
        : {
            corpus: await numberTokens(workspace, await openTokens(tokens, settings), listed),
            order: settings.order,
          };
      checkModelSettings({ ...settings, order });
      checkCoverage(corpus, settings);
      return estimateModel(workspace, corpus, dev, output, { ...settings, order });
    });
  });
}
