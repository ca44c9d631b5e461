import type { Meter } from "../../base/control.js";
import { sum, tally } from "../../base/math/arrays.js";
import { Numbering } from "../../base/math/numbering.js";
import type { Hypothesis } from "./nbest-lines.js";
import type { Similarity } from "./similarity.js";

const WORDS_BETWEEN_PAUSES = 500;

/**
 * The minimum Bayes risk choice among the hypotheses of several systems (de Gispert et al. 2009). Each list's
 * scaled scores become a distribution, and the weighted sum of those says how likely each sentence is to be right.
 */
export async function leastRisk(
  lists: Hypothesis[][],
  weights: number[],
  scale: number,
  similarity: Similarity,
  meter: Meter,
): Promise<string> {
  const posteriors = new Map<string, number>();
  lists.forEach((hypotheses, system) => {
    const best = hypotheses.reduce((most, { score = 0 }) => Math.max(most, score), -Infinity);
    const odds = hypotheses.map(({ score = 0 }) => Math.exp(scale * (score - best)));
    const total = sum(odds);
    hypotheses.forEach(({ tokens }, at) =>
      tally(posteriors, tokens.join(" "), (weights[system] * odds[at]) / total),
    );
  });
  const ranked = [...posteriors].sort((a, b) => b[1] - a[1]);
  const chances = Float64Array.from(ranked, ([, chance]) => chance);
  const ids = new Numbering();
  const sentences = ranked.map(([text]) =>
    Int32Array.from(text ? text.split(" ") : [], (word) => ids.of(word)),
  );
  const gains = new Float64Array(ranked.length);
  const comparisons = similarity(sentences, (a, b, aGivenB, bGivenA) => {
    gains[a] += chances[b] * aGivenB;
    if (a !== b) gains[b] += chances[a] * bGivenA;
  });
  for (let done = 0, words = 0; !comparisons.next().done; done++) {
    words += sentences[done].length;
    if (words < WORDS_BETWEEN_PAUSES) continue;
    words = 0;
    await meter.pause(0);
  }
  return ranked[gains.reduce((best, gain, at) => (gain > gains[best] ? at : best), 0)][0];
}
