import { sum, tally } from "../math/arrays.js";
import type { Hypothesis } from "./nbest.js";
import type { Similarity } from "./similarity.js";

/**
 * The minimum Bayes risk choice among the hypotheses of several systems (de Gispert et al. 2009). Each list's
 * scaled scores become a distribution, and the weighted sum of those says how likely each sentence is to be right.
 */
export function leastRisk(
  lists: Hypothesis[][],
  weights: number[],
  scale: number,
  similarity: Similarity,
): string {
  const posteriors = new Map<string, number>();
  lists.forEach((hypotheses, system) => {
    const scores = hypotheses.map(({ score = 0 }) => scale * score);
    const best = scores.reduce((most, score) => Math.max(most, score));
    const total = sum(scores.map((score) => Math.exp(score - best)));
    hypotheses.forEach(({ tokens }, at) =>
      tally(posteriors, tokens.join(" "), (weights[system] * Math.exp(scores[at] - best)) / total),
    );
  });
  const ranked = [...posteriors].sort((a, b) => b[1] - a[1]);
  const chances = Float64Array.from(ranked, ([, chance]) => chance);
  const ids = new Map<string, number>();
  const sentences = ranked.map(([text]) =>
    Int32Array.from(
      text ? text.split(" ") : [],
      (word) => ids.get(word) ?? ids.set(word, ids.size).get(word)!,
    ),
  );
  const gains = new Float64Array(ranked.length);
  similarity(sentences, (a, b, aGivenB, bGivenA) => {
    gains[a] += chances[b] * aGivenB;
    if (a !== b) gains[b] += chances[a] * bGivenA;
  });
  return ranked[gains.reduce((best, gain, at) => (gain > gains[best] ? at : best), 0)][0];
}
