import { highest, protectNeeded } from "../model/survivors.js";
import { LEAST_UNCOVERED, type Varigram, binaryDivergence } from "./varigram.js";

/**
 * One round of revised Kneser pruning (Siivola et al. 2007) on a smoothed model: keeps the `size` n-grams
 * whose removal would lose most likelihood. In a model that will be made `graphSafe`, an n-gram that is less
 * likely than its back-off route will be raised to that, so it is worth nothing.
 */
export function pruneRound(model: Varigram, size: number, graphSafe: boolean): void {
  const { tree, scores } = model;
  // A node's score overwrites its discounted mass, which its children read, so they come first.
  for (let order = tree.order; order >= 2; order--) {
    for (let history = tree.levelStarts[order - 1]; history < tree.levelStarts[order]; history++) {
      if (tree.isHistory(history)) scoreFollowers(model, history, graphSafe);
    }
  }
  protectNeeded(tree, scores);
  tree.compact(
    highest(scores, tree.size, size),
    [model.counts, model.followerTypes, model.probabilities],
    model.renumbering,
  );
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
