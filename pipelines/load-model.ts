import type { CommonOptions } from "../src/base/control.js";
import { NO_HISTORY, Step } from "../src/lm/model/language-model.js";
import { START_ID, UNKNOWN_ID, sentenceOf, unitTableOf } from "../src/lm/model/vocabulary.js";
import { expectString } from "../src/system/io/arguments.js";
import type { Source } from "../src/system/io/source.js";
import { withoutMarkup } from "../src/text/normalize/markup.js";
import { SENTENCE_END } from "../src/text/symbols.js";
import { readingSettings } from "./settings/groups.js";
import type { EncodingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { loadLanguageModel } from "./steps/open-model.js";
import { openScoring } from "./steps/open-scoring.js";
import { validatePaths } from "./steps/validate-paths.js";

/** Whether the line starts a sentence, and whether it ends one. Both are true by default. */
interface Edges {
  bos?: boolean;
  eos?: boolean;
}

/** A language model in memory, for one line at a time: raw text if it is a build folder's, and otherwise tokens. */
export interface LoadedModel {
  readonly order: number;
  /** The line's log10 probability. */
  score(line: string, edges?: Edges): number;
  /** `order` is that of the n-gram that gave the probability, or 0 for an unknown token. */
  scoreTokens(line: string, edges?: Edges): { token: string; logProb: number; order: number }[];
}

export interface LoadModelOptions extends CommonOptions, EncodingOptions {}

const LOAD_SETTINGS = { encoding: readingSettings.encoding };

export async function loadModel(source: Source, options: LoadModelOptions = {}): Promise<LoadedModel> {
  const settings = parseOptions(LOAD_SETTINGS, options);
  await validatePaths({ reads: source }, settings);
  const { lm, rule } = await openScoring(source, settings);
  const model = await loadLanguageModel(lm, settings);
  const table = unitTableOf(model.units);
  const textOf = rule?.normalizer.profile.stripsHtml ? withoutMarkup : String;
  const step = new Step();
  const scoreTokens: LoadedModel["scoreTokens"] = (line, { bos = true, eos = true } = {}) => {
    expectString(line, "the line to score", "Join its tokens with spaces");
    const tokens = rule ? rule.tokensOfLine(textOf(line)) : sentenceOf(line);
    if (eos) tokens.push(SENTENCE_END);
    step.state = NO_HISTORY;
    if (bos) model.advance(NO_HISTORY, START_ID, step);
    return tokens.map((token) => {
      const unit = Math.max(table.findText(token), UNKNOWN_ID);
      model.advance(step.state, unit, step);
      return { token, logProb: step.logProb, order: unit === UNKNOWN_ID ? 0 : step.order };
    });
  };
  return {
    order: model.order,
    score: (line, edges) => scoreTokens(line, edges).reduce((total, { logProb }) => total + logProb, 0),
    scoreTokens,
  };
}
