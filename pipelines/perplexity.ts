import { openCorpus, openTokens } from "../src/corpus/stream.js";
import { type Source, isFolder, singleInput } from "../src/io/source.js";
import type { Perplexity } from "../src/ngram/scoring/perplexity.js";
import { readSegmenterModel } from "../src/segment/model-file.js";
import { Tokenizer } from "../src/tokenize/tokenizer.js";
import { openBuild } from "./folder/layout.js";
import { machineSettings, markerSettings, readingSettings } from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { claimFiles } from "./steps/claim-files.js";
import { scoreCorpus } from "./steps/score-corpus.js";

const SETTINGS = { ...markerSettings, ...readingSettings, memory: machineSettings.memory };
export type PerplexityOptions = Options<typeof SETTINGS>;

/** Scores a token stream with an ARPA model, or raw text with a build folder. */
export async function perplexity(
  model: Source,
  text: Source | Source[],
  options: PerplexityOptions = {},
): Promise<Perplexity> {
  const settings = settle(SETTINGS, options);
  await claimFiles({ reads: [model, text].flat() }, settings);
  if (!(await isFolder(model))) {
    const tokens = await openTokens(text, settings);
    return scoreCorpus(await singleInput(model), tokens, settings);
  }
  const build = await openBuild(model as string, settings.marker);
  const segmenter = await readSegmenterModel(build.segmenter);
  const rule = await Tokenizer.of(segmenter, build.marker);
  const corpus = await openCorpus(text, segmenter.profile, settings);
  return scoreCorpus(await singleInput(build.lm), corpus, { ...settings, marker: build.marker, rule });
}
