/**
 * Makes a back-off model smaller, and keeps it as near to its old self in KL divergence as it can (Suresh et al. 2021).
 * Entropy pruning leaves the other n-grams as they are. Here a removed n-gram's expected count goes to its suffix, and
 * all probabilities are estimated again, which a Kneser-Ney model needs most.
 */
import { type Control, Meter, nextTurn } from "../../base/control.js";
import { binaryDivergence, exp10 } from "../../base/math/logs.js";
import { type ExpectedCounts, expectedCounts } from "./expected-counts.js";
import { LOG_ZERO } from "./language-model.js";
import { highest, protectNeeded } from "./survivors.js";
import { type NgramTree, TREE_ROOT } from "./tree.js";
import type { TreeModel } from "./tree-model.js";
import { START_ID } from "./vocabulary.js";

/** A round takes this share of the n-grams that are too many, since the losses hold only while the neighbours stay. */
const SHARE_PER_ROUND = 0.4;
const LAST_STEP = 1.03;
const ESTIMATES = { eachRound: 2, last: 6 };
/** Keeps a history whose n-grams cover nearly all of the order below from dividing by rounding error. */
const LEAST_UNCOVERED = 1e-5;
/** Stands for a count of zero, so that every history keeps a distribution. */
const LEAST_COUNT = 1e-25;

/** The model must have the suffix of each n-gram, and `size` room for its unigrams. */
export async function shrink(model: TreeModel, size: number, control: Control): Promise<void> {
  const { tree } = model;
  if (tree.size - 1 <= size) return;
  const meter = new Meter(control, "pruning", "n-grams", tree.size - 1 - size);
  const fit = new Fit(tree, await expectedCounts(model, () => meter.pause(0)), model.logProbs.map(exp10));
  for (let before; (before = tree.size - 1) > size; await meter.pause(before + 1 - tree.size)) {
    for (let step = 0; step < ESTIMATES.eachRound; step++) fit.estimate();
    fit.keep(before < LAST_STEP * size ? size : Math.floor(before - SHARE_PER_ROUND * (before - size)));
  }
  for (let step = 0; step < ESTIMATES.last; step++, await nextTurn()) fit.estimate();

  model.logProbs = fit.probabilities.slice(0, tree.size).map((one) => Math.max(Math.log10(one), LOG_ZERO));
  model.logProbs[tree.find(TREE_ROOT, START_ID)] = 0;
  model.backoffs = new Float32Array(tree.size);
  model.order = tree.order;
  model.normalize();
}

/** The probabilities of a tree's n-grams under which its expected counts are likeliest. */
class Fit {
  private readonly uses: Float64Array;
  private readonly backoffs: Float64Array;
  /** By history: the count that its probabilities are shares of. */
  private readonly totals: Float32Array;
  /** By n-gram: its count with what is filled in, and then its loss. */
  private readonly scores: Float32Array;

  constructor(
    private readonly tree: NgramTree,
    counts: ExpectedCounts,
    readonly probabilities: Float32Array,
  ) {
    [this.uses, this.backoffs] = [counts.uses, counts.backoffs];
    [this.totals, this.scores] = [new Float32Array(tree.histories), new Float32Array(tree.size)];
  }

  /**
   * One step of EM for truncated data. The tokens that back off from a history are a sample of the order below with
   * that history's own followers cut out, so those get their expected share filled in.
   */
  estimate(): void {
    const { tree, uses, backoffs, totals, scores: filled, probabilities } = this;
    const { firstChild, suffix } = tree;
    filled.fill(0, 0, tree.size);
    for (let history = tree.histories - 1; history >= TREE_ROOT; history--) {
      const [first, end] = [firstChild[history], firstChild[history + 1]];
      if (first === end) continue;
      const exposure = backoffs[history] / this.uncoveredBy(history);
      let total = backoffs[history];
      for (let node = first; node < end; node++) {
        filled[suffix[node]] += exposure * probabilities[suffix[node]];
        total += filled[node] += uses[node] + LEAST_COUNT;
      }
      totals[history] = total;
      for (let node = first; node < end; node++) probabilities[node] = filled[node] / total;
    }
  }

  /** Keeps the `size` n-grams whose removal would lose most. */
  keep(size: number): void {
    const { tree, uses, backoffs, scores, probabilities } = this;
    const { firstChild, suffix } = tree;
    for (let history = TREE_ROOT + 1; history < tree.histories; history++) this.scoreLosses(history);
    protectNeeded(tree, scores);
    const stays = highest(scores, tree.size, size);
    const renumbering = new Int32Array(scores.buffer);
    for (let node = 1; node < tree.size; node++) renumbering[node] = +stays(node);
    for (let history = tree.histories - 1; history > TREE_ROOT; history--)
      for (let node = firstChild[history]; node < firstChild[history + 1]; node++) {
        if (renumbering[node]) continue;
        uses[suffix[node]] += uses[node];
        backoffs[history] += uses[node];
      }
    const { histories } = tree;
    tree.compact((node) => renumbering[node] === 1, [uses, probabilities], renumbering);
    for (let history = TREE_ROOT + 1; history < histories; history++)
      if (renumbering[history] >= 0) backoffs[renumbering[history]] = backoffs[history];
  }

  /** A removed n-gram shares its history's back-off mass, by its suffix's probability once that has its count. */
  private scoreLosses(history: number): void {
    const { tree, uses, backoffs, totals, scores, probabilities } = this;
    const { firstChild, suffix } = tree;
    const [first, end] = [firstChild[history], firstChild[history + 1]];
    if (first === end) return;
    const uncovered = this.uncoveredBy(history);
    const [backedOff, lowerTotal] = [backoffs[history], totals[suffix[history]]];
    for (let node = first; node < end; node++) {
      const [own, lower] = [totals[history] * probabilities[node], probabilities[suffix[node]]];
      const regained = own - (backedOff / uncovered) * lower;
      const lowerCount = Math.max(lowerTotal * lower + regained, uses[suffix[node]] + LEAST_COUNT);
      const share = lowerCount / (lowerCount + lowerTotal * uncovered);
      scores[node] = Math.max((own + backedOff) * binaryDivergence(own / (own + backedOff), share), 0) || 0;
    }
  }

  /** What the order below has for the tokens that `history` lacks. */
  private uncoveredBy(history: number): number {
    const { firstChild, suffix } = this.tree;
    let covered = 0;
    for (let node = firstChild[history]; node < firstChild[history + 1]; node++)
      covered += this.probabilities[suffix[node]];
    return Math.max(1 - covered, LEAST_UNCOVERED);
  }
}
