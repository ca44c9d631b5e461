import type { CommonOptions } from "../src/base/control.js";
import type { Perplexity } from "../src/lm/scoring/perplexity.js";
import type { Source } from "../src/system/io/source.js";
import { machineSettings, markerSettings, readingSettings } from "./settings/groups.js";
import type { MarkerOptions, Numeric, ReadingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { openScoredText, openScoring } from "./steps/open-scoring.js";
import { scoreCorpus } from "./steps/score-corpus.js";
import { validatePaths } from "./steps/validate-paths.js";

const SETTINGS = { ...markerSettings, ...readingSettings, memory: machineSettings.memory };
export interface PerplexityOptions extends CommonOptions, MarkerOptions, ReadingOptions {
  /** The most memory to use, in bytes or as text such as `"500M"`. Default: 80% of the machine or container. */
  memory?: Numeric;
}

/** Scores a token stream with a model file, or raw text with a build folder. */
export async function perplexity(
  model: Source,
  text: Source | Source[],
  options: PerplexityOptions = {},
): Promise<Perplexity> {
  const settings = parseOptions(SETTINGS, options);
  await validatePaths({ reads: [model, text].flat() }, settings);
  const scoring = await openScoring(model, settings);
  return scoreCorpus(scoring.lm, await openScoredText(scoring, text, settings), { ...settings, ...scoring });
}
