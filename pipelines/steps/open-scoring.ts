/** What `perplexity`, `score` and `loadModel` share: a model file takes tokens, and a build folder raw text. */
import type { Control } from "../../src/base/control.js";
import type { Marker } from "../../src/morphs/markers/styles.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import type { Input, Source } from "../../src/system/io/source.js";
import { type Corpus, type CorpusOptions, openCorpus, openTokens } from "../../src/text/corpus/stream.js";
import { buildAt } from "../build/folder/layout.js";
import { quickestModelInput } from "./open-model.js";

export interface Scoring {
  lm: Input;
  marker?: Marker;
  /** A build folder's. */
  rule?: Tokenizer;
}

export async function openScoring(model: Source, settings: Control & { marker?: Marker }): Promise<Scoring> {
  const build = await buildAt(model, settings.marker);
  const rule = build && (await Tokenizer.of(await readSegmenterModel(build.segmenter), build.marker));
  return { lm: await quickestModelInput(model, settings), marker: build?.marker ?? settings.marker, rule };
}

export function openScoredText(
  { rule }: Scoring,
  text: Source | Source[],
  options: CorpusOptions,
): Promise<Corpus> {
  return rule ? openCorpus(text, rule.normalizer.profile, options) : openTokens(text, options);
}

/** For a model that lacks many of the tokens that it is given. */
export function unknownUnitsRemedy(rule: Scoring["rule"]): string {
  return rule ? "Check that it was built for this language" : "If its units differ, give its build folder";
}
