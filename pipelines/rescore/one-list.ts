/** Reranks one list of written text in memory. */
import type { CommonOptions } from "../../src/base/control.js";
import type { HypothesisScorer } from "../../src/lm/scoring/hypothesis-scorer.js";
import { cautiousWeights, ranked, totalScore } from "../../src/recognize/transcripts/rescore.js";
import { hypothesisOf } from "../../src/recognize/transcripts/written-lists.js";
import type { Numeric } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { noteUnknownTokens } from "./nbest-scores.js";
import { WEIGHT_SETTINGS } from "./settings.js";

/** `list` has each text with its score, or records as in JSON Lines. The result has the best first. */
export function rerank(
  scorer: HypothesisScorer,
  list: unknown[],
  options: CommonOptions & { lmWeight?: Numeric; insertionPenalty?: Numeric },
): [text: string, score: number][] {
  const settings = parseOptions(WEIGHT_SETTINGS, options);
  scorer.tokens = scorer.unknownTokens = 0;
  const candidates = list.map((item) => {
    const { tokens: words, acoustic, score } = hypothesisOf(item, {});
    return { words, base: acoustic ?? score!, language: scorer.score(words) };
  });
  noteUnknownTokens(scorer, settings);
  const weights = cautiousWeights(candidates.slice(0, 1), settings);
  return ranked(candidates, weights).map((one) => [one.words.join(" "), totalScore(one, weights)]);
}
