/** Scores the hypotheses of n-best lists with a language model. */
import { type Control, Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { ngramsNeeded } from "../../src/lm/model/ngram-source.js";
import { HypothesisScorer, tokensOfHypothesis } from "../../src/lm/scoring/hypothesis-scorer.js";
import { loadLanguageModel } from "../steps/open-model.js";
import { type Scoring, unknownUnitsRemedy } from "../steps/open-scoring.js";

/**
 * The natural logarithm of each sentence's probability. A build folder takes words, and a model file tokens. Only
 * the n-grams that they need are loaded.
 */
export async function scoreSentences(
  { lm, rule }: Scoring,
  sentences: string[][],
  settings: Control & { encoding?: string },
): Promise<number[]> {
  const tokens = await mapInTurns(sentences, settings, "segmenting", (words) =>
    tokensOfHypothesis(words, rule),
  );
  const model = await loadLanguageModel(lm, settings, (table, counts) =>
    ngramsNeeded(tokens, table, counts.length),
  );
  const scorer = new HypothesisScorer(model, rule);
  const scores = await mapInTurns(sentences, settings, "scoring", (words, at) =>
    scorer.score(words, tokens[at]),
  );
  noteUnknownTokens(scorer, settings);
  return scores;
}

export function noteUnknownTokens(
  { unknownTokens, tokens, tokenizer }: HypothesisScorer,
  { onNote }: Control,
): void {
  if (unknownTokens > 0.05 * tokens)
    onNote?.(
      note(
        "unknown-tokens",
        `The model lacks ${unknownTokens} tokens of the lists`,
        unknownUnitsRemedy(tokenizer),
      ),
    );
}

const TURN_MS = 50;

/** `map`, with pauses that let a signal in. */
export async function mapInTurns<Given, Result>(
  hypotheses: Given[],
  control: Control,
  stage: string,
  resultOf: (hypothesis: Given, at: number) => Result,
): Promise<Result[]> {
  const meter = new Meter(control, stage, "hypotheses", hypotheses.length);
  const results: Result[] = [];
  while (results.length < hypotheses.length) {
    const [done, end] = [results.length, performance.now() + TURN_MS];
    while (results.length < hypotheses.length && performance.now() < end)
      results.push(resultOf(hypotheses[results.length], results.length));
    await meter.pause(results.length - done);
  }
  return results;
}
