import { END_ID, START_ID } from "../vocabulary.js";
import { highest, protectNeeded } from "./survivors.js";
import { TREE_ROOT } from "./tree.js";
import { type TreeModel, exp10 } from "./tree-model.js";

/** The most n-grams to keep, or the least relative rise in perplexity that keeps one. */
export type PruningGoal = { size: number } | { threshold: number };

/** Entropy pruning (Stolcke 1998). What another kept n-gram needs as its prefix or suffix stays too. */
export function pruneByEntropy(model: TreeModel, goal: PruningGoal): void {
  const { tree } = model;
  model.normalize();
  const scores = perplexityRises(model);
  protectNeeded(tree, scores);
  const keeps =
    "size" in goal ? highest(scores, tree.size, goal.size) : (node: number) => scores[node] >= goal.threshold;
  tree.compact(keeps, [model.logProbs, model.backoffs], new Int32Array(tree.size));
  model.normalize();
}

/** For each n-gram, by what share the model's perplexity would rise if it alone were removed. */
export function perplexityRises(model: TreeModel): Float32Array {
  const { tree, logProbs, backoffs } = model;
  const rises = new Float32Array(tree.size);
  // log P(h) by the chain rule. Sentences start as often as they end.
  const logMarginals = new Float32Array(tree.levelStarts[tree.order]);
  const end = tree.find(TREE_ROOT, END_ID);
  for (let history = 1; history < logMarginals.length; history++) {
    const source = tree.unit[history] === START_ID && end > 0 ? end : history;
    logMarginals[history] = logMarginals[tree.parent[history]] + logProbs[source];
    if (!tree.isHistory(history)) continue;

    const [own, lower] = model.massesOf(history);
    const [left, lowerLeft] = [Math.max(1 - own, 0), Math.max(1 - lower, 0)];
    const marginal = exp10(logMarginals[history]);
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      const probability = exp10(logProbs[node]);
      const below = exp10(model.lowerLogProb(node));
      const newBackoff = (left + probability) / (lowerLeft + below);
      // Stolcke's equation 6.
      const change =
        probability * Math.log(probability / (newBackoff * below)) +
        left * (backoffs[history] * Math.LN10 - Math.log(newBackoff));
      rises[node] = Math.max(Math.expm1(marginal * change), 0) || 0;
    }
  }
  return rises;
}
