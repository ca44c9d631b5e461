import type { CommonOptions } from "../src/base/control.js";
import { ENCODE_TOKENS } from "../src/lm/train/counting/encode-shard.js";
import { encodeCorpus } from "../src/lm/train/counting/encoded-corpus.js";
import type { Sink } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { Workspace } from "../src/system/workspace/workspace.js";
import { spoolCorpus } from "../src/text/corpus/sharding.js";
import { emptyCorpusError, openTokens } from "../src/text/corpus/stream.js";
import { checkModelSettings, machineSettings, modelSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, MachineOptions, ModelOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { readDevText } from "./steps/dev-text.js";
import { type ModelSummary, estimateModel } from "./steps/estimate-model.js";
import { withFiles } from "./steps/validate-paths.js";
import { checkCoverage, readVocabulary } from "./steps/vocabulary-file.js";

const { encoding, skipBadLines } = readingSettings;
const SETTINGS = { ...modelSettings, ...machineSettings, encoding, skipBadLines };
export interface EstimateOptions extends CommonOptions, ModelOptions, MachineOptions, EncodingOptions {
  /** Counts and skips the lines that cannot be read. Default: `false`. */
  skipBadLines?: boolean;
}
/** Estimates a Kneser-Ney model from a token stream, and writes it as ARPA. */
export async function estimate(
  tokens: Source | Source[],
  output: Sink,
  options: EstimateOptions = {},
): Promise<ModelSummary> {
  const settings = parseOptions(SETTINGS, options);
  checkModelSettings(settings);
  return withFiles({ reads: tokens, writes: output }, settings, async () => {
    const text = await openTokens(tokens, settings);
    const listed = settings.vocab === undefined ? undefined : await readVocabulary(settings.vocab, settings);
    const dev =
      settings.dev === undefined ? undefined : await readDevText(await openTokens(settings.dev, settings));
    return Workspace.with(settings, output, async (workspace) => {
      const encoder = { task: ENCODE_TOKENS, extra: {}, stage: "numbering tokens" };
      const shards = await spoolCorpus(text, workspace);
      const corpus = await encodeCorpus(workspace, shards, encoder, listed);
      workspace.remove(shards.map(({ path }) => path));
      if (corpus.sentences === 0) throw emptyCorpusError(text.inputs);
      checkCoverage(corpus, settings);
      return estimateModel(workspace, corpus, dev, output, settings);
    });
  });
}
