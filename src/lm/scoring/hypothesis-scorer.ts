/** Scores a recognizer's hypotheses so that they can be compared with each other. Logarithms are natural. */
import { sum } from "../../base/math/arrays.js";
import { isUnknownToken } from "../../morphs/markers/roles.js";
import type { Tokenizer } from "../../morphs/tokenize/tokenizer.js";
import { bytesOfLines } from "../../system/io/lines.js";
import type { LanguageModel } from "../model/language-model.js";
import { unitFinder } from "../model/unit-finder.js";
import { canonicalUnit, UNKNOWN_ID } from "../model/vocabulary.js";
import { lineLogProb, TextScorer, unknownTokens } from "./text-scorer.js";

const LETTER_SCORE = -Math.log(20);

/** `<unk>` stands for all unknown words, so one of them also pays for its letters. Else any nonsense would beat real words. */
export function spellingScore(word: string): number {
  return isUnknownToken(word) ? 0 : LETTER_SCORE * word.length;
}

/** Without a `tokenizer`, the words are the model's own tokens. */
export function tokensOfHypothesis(words: string[], tokenizer?: Tokenizer): string[] {
  return tokenizer ? tokenizer.tokensOfLine(words.join(" ")) : words.map(canonicalUnit);
}

export class HypothesisScorer {
  /** In all that it has scored. */
  tokens = 0;
  unknownTokens = 0;
  private readonly scorer: TextScorer;
  private readonly unitOf: (token: string) => number;

  constructor(
    model: LanguageModel,
    readonly tokenizer?: Tokenizer,
  ) {
    [this.scorer, this.unitOf] = [new TextScorer(model), unitFinder(model)];
  }

  score(words: string[], tokens = tokensOfHypothesis(words, this.tokenizer)): number {
    const scored = this.scorer.score(bytesOfLines([tokens.join(" ")]));
    const unknown = unknownTokens(scored, 0);
    this.tokens += tokens.length;
    this.unknownTokens += unknown;
    const spelling = unknown === 0 ? 0 : sum(words.filter((word) => this.lacks(word)).map(spellingScore));
    return Math.LN10 * lineLogProb(scored, 0) + spelling;
  }

  private lacks(word: string): boolean {
    const tokens = this.tokenizer?.tokensOf(word) ?? [canonicalUnit(word)];
    return tokens.some((token) => this.unitOf(token) <= UNKNOWN_ID);
  }
}
