import { exp10 } from "../../base/math/logs.js";
import { highest, protectNeeded } from "./survivors.js";
import { TREE_ROOT } from "./tree.js";
import type { TreeModel } from "./tree-model.js";
import { END_ID, START_ID } from "./vocabulary.js";

/** The most n-grams to keep, or the least relative rise in perplexity that keeps one. */
export type PruningGoal = { size: number } | { threshold: number };

/** Entropy pruning (Stolcke 1998). What another kept n-gram needs as its prefix or suffix stays too. */
export function pruneByEntropy(model: TreeModel, goal: PruningGoal): void {
  const { tree } = model;
  // One column serves every step.
  const scores = new Float32Array(tree.size);
  model.normalize(scores);
  findPerplexityRises(model, scores);
  protectNeeded(tree, scores);
  const keeps =
    "size" in goal ? highest(scores, tree.size, goal.size) : (node: number) => scores[node] >= goal.threshold;
  tree.compact(keeps, [model.logProbs, model.backoffs], new Int32Array(scores.buffer));
  model.normalize(scores);
}

/** For each n-gram, by what share the model's perplexity would rise if it alone were removed. */
function findPerplexityRises(model: TreeModel, rises: Float32Array): void {
  const { tree, logProbs, backoffs } = model;
  // Until its parent's turn, a history's place holds log P(h), by the chain rule. Sentences start as often as they end.
  const logMarginals = rises.fill(0, 0, 1);
  const end = tree.find(TREE_ROOT, END_ID);
  for (let parent = TREE_ROOT, history = 1; history < tree.histories; history++) {
    while (tree.firstChild[parent + 1] <= history) parent++;
    const source = tree.unit[history] === START_ID && end > 0 ? end : history;
    logMarginals[history] = logMarginals[parent] + logProbs[source];
  }
  for (let history = tree.histories - 1; history > TREE_ROOT; history--) {
    if (!tree.isHistory(history)) continue;
    const [own, lower] = model.massesOf(history);
    const [left, lowerLeft] = [Math.max(1 - own, 0), Math.max(1 - lower, 0)];
    const marginal = exp10(logMarginals[history]);
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      const probability = exp10(logProbs[node]);
      const below = exp10(model.lowerLogProb(history, node));
      const newBackoff = (left + probability) / (lowerLeft + below);
      // Stolcke's equation 6.
      const change =
        probability * Math.log(probability / (newBackoff * below)) +
        left * (backoffs[history] * Math.LN10 - Math.log(newBackoff));
      rises[node] = Math.max(Math.expm1(marginal * change), 0) || 0;
    }
  }
}
