/** Scores the hypotheses of n-best lists with a language model. */
import { loadModel } from "../../src/arpa/load.js";
import { type Control, Meter } from "../../src/io/control.js";
import type { Input } from "../../src/io/source.js";
import { sum } from "../../src/math/arrays.js";
import { Scorer } from "../../src/ngram/model/backoff-model.js";
import { reserveNgrams } from "../../src/ngram/model/perplexity.js";
import { SENTENCE_END } from "../../src/text/symbols.js";

/** The natural logarithm of each sentence's probability. Only the n-grams that they need are loaded. */
export async function scoreSentences(
  lm: Input,
  sentences: string[][],
  settings: Control & { encoding?: string },
): Promise<number[]> {
  const model = await loadModel(lm, {
    ...settings,
    select: (empty) => (sentences.forEach((tokens) => reserveNgrams(empty, tokens)), true),
  });
  const scorer = new Scorer(model);
  let unknown = 0;
  const scores = await mapInTurns(sentences, settings, "scoring", (tokens) => {
    scorer.startSentence();
    unknown += tokens.filter((token) => !model.knows(model.units.findText(token))).length;
    return (
      Math.LN10 * sum([...tokens, SENTENCE_END].map((token) => scorer.next(model.units.findText(token))))
    );
  });
  if (unknown > 0.05 * sum(sentences.map((tokens) => tokens.length)))
    settings.onNote?.(
      `The model lacks ${unknown} tokens of the lists. If its units differ, give its build folder.`,
    );
  return scores;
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
