import { expectString } from "../../src/base/arguments.js";
import { type LanguageModel, NO_HISTORY, Step } from "../../src/lm/model/language-model.js";
import { unitFinder } from "../../src/lm/model/unit-finder.js";
import { sentenceOf, START_ID, UNKNOWN_ID } from "../../src/lm/model/vocabulary.js";
import type { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import { lineCleanerFor } from "../../src/text/normalize/markup.js";
import { SENTENCE_END } from "../../src/text/symbols.js";
import type { OpenModel } from "./decoding.js";
import { type Scorer, scorerInMemory, type ScorerOptions } from "./scorer.js";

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
  /** A scorer of written text as it grows, for the search of another model. It takes text from any kind of model. */
  scorer(options?: ScorerOptions): Scorer;
}

const openModels = new WeakMap<object, OpenModel & { tokenizer?: Tokenizer }>();

/** What is behind a `LoadedModel`, or undefined for anything else. */
export function openModelOf(loaded: unknown): (OpenModel & { tokenizer?: Tokenizer }) | undefined {
  return openModels.get(loaded as object);
}

/** With a `tokenizer` it takes raw text. */
export async function modelInMemory(model: LanguageModel, tokenizer?: Tokenizer): Promise<LoadedModel> {
  const unitOf = unitFinder(model);
  const clean = await lineCleanerFor(tokenizer?.normalizer.profile ?? {});
  const step = new Step();
  const scoreTokens: LoadedModel["scoreTokens"] = (line, { bos = true, eos = true } = {}) => {
    expectString(line, "the line to score", "Join its tokens with spaces");
    const tokens = tokenizer ? tokenizer.tokensOfLine(clean(line)) : sentenceOf(line);
    if (eos) tokens.push(SENTENCE_END);
    step.state = NO_HISTORY;
    if (bos) model.advance(NO_HISTORY, START_ID, step);
    return tokens.map((token) => {
      const unit = Math.max(unitOf(token), UNKNOWN_ID);
      model.advance(step.state, unit, step);
      return { token, logProb: step.logProb, order: unit === UNKNOWN_ID ? 0 : step.order };
    });
  };
  const opened = { model, tokenizer, marker: tokenizer?.marking.marker, normalizer: tokenizer?.normalizer };
  const loaded: LoadedModel = {
    order: model.order,
    score: (line, edges) => scoreTokens(line, edges).reduce((total, { logProb }) => total + logProb, 0),
    scoreTokens,
    scorer: (options) => scorerInMemory(opened, options),
  };
  openModels.set(loaded, opened);
  return loaded;
}
