/** What the removal of each n-gram would lose. */
import { binaryDivergence } from "../../../base/math/logs.js";
import { type Histories, LEAST_UNCOVERED, type Varigram } from "./varigram.js";

export function scoreLosses(
  model: Varigram,
  { first, last, graphSafe }: Histories & { graphSafe: boolean },
): void {
  for (let history = first; history <= last; history++)
    if (model.tree.isHistory(history)) scoreFollowers(model, history, graphSafe);
}

/**
 * A removed n-gram's count goes to its history's back-off mass, and its suffix regains the count that it
 * gave up. The loss is taken over the smoothed probabilities, and not the raw counts, which overrate rare n-grams.
 */
function scoreFollowers(model: Varigram, history: number, graphSafe: boolean): void {
  const { tree, probabilities, totals, scores, adjusted } = model;
  const { firstChild, suffix } = tree;
  const total = totals[history];
  const exposure = model.exposures[history];
  const lowerTotal = totals[suffix[history]];
  let covered = 0;
  for (let node = firstChild[history]; node < firstChild[history + 1]; node++)
    covered += probabilities[suffix[node]];
  const uncovered = Math.max(1 - covered, LEAST_UNCOVERED);
  const backedOff = model.backoffOf(history) * uncovered;

  for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
    const own = probabilities[node];
    const lower = probabilities[suffix[node]];
    const regained = adjusted[node] - 1 - exposure * lower;
    const lowerCount = Math.max(lowerTotal * lower + regained, 0.01 * lowerTotal * lower);
    const share = lowerCount / (lowerCount + lowerTotal * uncovered);
    const ownShare = own / (own + backedOff);
    scores[node] =
      graphSafe && ownShare < share
        ? 0
        : Math.max(total * (own + backedOff) * binaryDivergence(ownShare, share), 0) || 0;
  }
}
