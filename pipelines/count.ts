import type { CommonOptions } from "../src/base/control.js";
import { range } from "../src/base/math/arrays.js";
import { countCorpus } from "../src/lm/train/counting/count.js";
import { countsAsText } from "../src/lm/train/counting/write-counts.js";
import { type Sink, writeOutput } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { Workspace } from "../src/system/workspace/workspace.js";
import { openTokens } from "../src/text/corpus/stream.js";
import { DEFAULT_ORDER } from "./settings/defaults.js";
import { machineSettings, modelSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, MachineOptions, Numeric } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { numberTokens } from "./steps/number-tokens.js";
import { withFiles } from "./steps/validate-paths.js";

const { encoding, skipBadLines } = readingSettings;
const SETTINGS = { order: modelSettings.order, ...machineSettings, encoding, skipBadLines };
export interface CountOptions extends CommonOptions, MachineOptions, EncodingOptions {
  /** The longest n-gram, in tokens. Default: 6. */
  order?: Numeric;
  /** Counts and skips the lines that cannot be read. Default: `false`. */
  skipBadLines?: boolean;
}

export interface CountSummary {
  order: number;
  /** How many distinct unigrams, bigrams and so on were written. */
  counts: number[];
  sentences: number;
  tokens: number;
}

/** Writes the n-gram counts of a token stream, in SRILM's format. */
export async function count(
  tokens: Source | Source[],
  output: Sink,
  options: CountOptions = {},
): Promise<CountSummary> {
  const settings = parseOptions(SETTINGS, options);
  const { order = DEFAULT_ORDER } = settings;
  return withFiles({ reads: tokens, writes: output }, settings, async () => {
    const text = await openTokens(tokens, settings);
    return Workspace.with(settings, output, async (workspace) => {
      const corpus = await numberTokens(workspace, text);
      const depth = Math.max(order, 2);
      const partitions = await countCorpus(workspace, corpus, {
        depth,
        thresholds: range(depth + 1).fill(0),
        counting: "raw",
      });
      const counts = range(order).fill(0);
      await writeOutput(output, countsAsText(corpus, partitions, counts), settings.signal);
      return { order, counts, sentences: corpus.sentences, tokens: corpus.tokens };
    });
  });
}
