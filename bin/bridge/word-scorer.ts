/**
 * Scores word by word, as the kenlm module does. A state is the tokens that can still matter, and not the model's
 * own number for them, so it holds in another process too.
 */
import { type LanguageModel, NO_HISTORY, Step } from "../../src/lm/model/language-model.js";
import { unitFinder } from "../../src/lm/model/unit-finder.js";
import { END_ID, START_ID, UNKNOWN_ID } from "../../src/lm/model/vocabulary.js";
import type { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../src/text/symbols.js";

type WordScore = [logProb: number, order: number, isUnknown: boolean];

export class WordScorer {
  private readonly step = new Step();
  private readonly find: (token: string) => number;

  /** With a `tokenizer`, a word scores as all its tokens do. */
  constructor(
    private readonly model: LanguageModel,
    private readonly tokenizer?: Tokenizer,
  ) {
    this.find = unitFinder(model);
  }

  knows(word: string): boolean {
    const tokens = this.tokensOf(word);
    return tokens.length > 0 && tokens.every((token) => this.unitOf(token) !== UNKNOWN_ID);
  }

  /** KenLM splits at ASCII's white space alone, and sums in single precision. */
  sentence(line: string, { bos = true, eos = true }: { bos?: boolean; eos?: boolean }): number {
    const { model, step } = this;
    let total = 0;
    const add = (unit: number): void => {
      model.advance(step.state, unit, step);
      total = Math.fround(total + Math.fround(step.logProb));
    };
    step.state = NO_HISTORY;
    if (bos) model.advance(NO_HISTORY, START_ID, step);
    for (const token of line.split(/[ \t-\r]/)) if (token) add(this.unitOf(token));
    if (eos) add(END_ID);
    return total;
  }

  words(context: string[], words: string[]): { scores: WordScore[]; context: string[] } {
    const { model, step, tokenizer } = this;
    const history = [...context];
    this.stateAfter(history);
    const scores = words.map((word): WordScore => {
      const isFirst = word !== SENTENCE_END && (history.at(-1) ?? SENTENCE_START) === SENTENCE_START;
      const tokens = this.tokensOf(word);
      const score: WordScore = [0, 1, false];
      for (const token of isFirst && tokens.length > 0
        ? [...(tokenizer?.opening ?? []), ...tokens]
        : tokens) {
        const unit = this.unitOf(token);
        model.advance(step.state, unit, step);
        history.push(unit === UNKNOWN_ID ? UNKNOWN : token);
        [score[0], score[1], score[2]] = [
          score[0] + step.logProb,
          Math.max(step.order, 1),
          score[2] || unit === UNKNOWN_ID,
        ];
      }
      return score;
    });
    const { state } = step;
    // A build's context keeps a token, which tells that the sentence has begun.
    let length = Math.min(tokenizer ? 1 : 0, history.length);
    while (length < history.length && this.stateAfter(history.slice(history.length - length)) !== state)
      length++;
    return { scores, context: history.slice(history.length - length) };
  }

  private stateAfter(tokens: string[]): number {
    const { model, step } = this;
    step.state = NO_HISTORY;
    for (const token of tokens) model.advance(step.state, this.unitOf(token), step);
    return step.state;
  }

  private tokensOf(word: string): string[] {
    return this.tokenizer && word !== SENTENCE_START && word !== SENTENCE_END
      ? this.tokenizer.tokensOf(word)
      : [word];
  }

  private unitOf(token: string): number {
    return Math.max(this.find(token), UNKNOWN_ID);
  }
}
