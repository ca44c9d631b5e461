import { END_ID, START_ID, type UnitTexts, inByteOrder, ranksOf, unitTexts } from "../vocabulary.js";
import { type BackoffModel, ROOT } from "./backoff-model.js";
import { NgramTree, TREE_ROOT } from "./tree.js";

/** Less than this is rounding error, and not mass that could be handed on. */
const LEAST_MASS = 1e-9;

/** A back-off model on a sorted tree, for the work that goes through every n-gram. Logarithms are in base 10. */
export class TreeModel {
  constructor(
    readonly units: UnitTexts,
    readonly tree: NgramTree,
    readonly logProbs: Float32Array = new Float32Array(tree.size),
    readonly backoffs: Float32Array = new Float32Array(tree.size),
  ) {}

  /**
   * Sorts a model. A missing prefix gets the probability that backing off gave it. N-grams that no sentence
   * can hold, with `<s>` after the start or `</s>` before the end, are left out.
   */
  static of(source: BackoffModel): TreeModel {
    const ids = inByteOrder(source.units);
    const ranks = ranksOf(ids);
    const tree = new NgramTree(source.nodeCount);
    const model = new TreeModel(
      unitTexts(source.units, ids),
      tree,
      ...[0, 1].map(() => new Float32Array(source.nodeCount + 1)),
    );
    const { starts, children } = childrenOf(source, ranks);
    const origins = new Int32Array(source.nodeCount + 1).fill(-1, 0, 1);
    for (let parent = TREE_ROOT; parent < tree.size; parent++) {
      const origin = origins[parent];
      const ended = parent !== TREE_ROOT && tree.unit[parent] === END_ID;
      for (let at = starts[origin + 1]; at < starts[origin + 2] && !ended; at++) {
        const child = children[at];
        const unit = ranks[source.unitOf(child)];
        if (parent === TREE_ROOT ? !source.has(child) : unit === START_ID) continue;
        const node = tree.append(
          parent,
          unit,
          parent === TREE_ROOT ? TREE_ROOT : tree.advance(tree.suffix[parent], unit),
        );
        origins[node] = child;
        model.logProbs[node] = source.has(child) ? source.logProbs[child] : model.backedOff(node);
        model.backoffs[node] = source.backoffs[child];
      }
      if (parent + 1 === tree.levelStarts.at(-1)) tree.endLevel();
    }
    return model;
  }

  /** log p(w | history), where `node` is `tree.advance(history, w)`. */
  logProbAfter(history: number, node: number): number {
    if (node === TREE_ROOT) return -Infinity;
    const { parent, suffix } = this.tree;
    let logProb = written(this.logProbs[node]);
    for (; history !== parent[node]; history = suffix[history]) logProb += written(this.backoffs[history]);
    return logProb;
  }

  /** For the n-gram hw: log p(w | h′), one step down. */
  lowerLogProb(node: number): number {
    const { parent, suffix } = this.tree;
    return this.logProbAfter(suffix[parent[node]], suffix[node]);
  }

  /** The sum of the probabilities after each history. */
  totals(): Float64Array {
    return this.sumUp(() => {});
  }

  /** Sets every back-off weight so that its history sums to one. Where no weight can, its n-grams are scaled. */
  normalize(): void {
    const { tree, logProbs, backoffs } = this;
    this.sumUp((history, own, left) => {
      const canBackOff = left > LEAST_MASS;
      const wanted = canBackOff ? Math.min(own, 1 - 1e-6) : 1;
      // Scaling by less than the file's precision would only add noise.
      const shift = Math.abs(wanted - own) > 1e-5 ? Math.log10(wanted / own) : 0;
      for (let node = tree.firstChild[history]; shift !== 0 && node < tree.firstChild[history + 1]; node++) {
        if (tree.unit[node] !== START_ID) logProbs[node] = Math.min(logProbs[node] + shift, 0);
      }
      backoffs[history] = canBackOff && tree.isHistory(history) ? Math.log10((1 - wanted) / left) : 0;
    });
  }

  /** What the n-grams after `history` have, and what the same units have one step down. */
  massesOf(history: number): [own: number, lower: number] {
    const { tree } = this;
    let own = 0;
    let lower = 0;
    for (let node = tree.firstChild[history]; node < tree.firstChild[history + 1]; node++) {
      if (tree.unit[node] === START_ID) continue;
      own += exp10(written(this.logProbs[node]));
      if (history !== TREE_ROOT) lower += exp10(this.lowerLogProb(node));
    }
    return [own, lower];
  }

  private backedOff(node: number): number {
    return Math.min(this.backoffs[this.tree.parent[node]] + this.lowerLogProb(node), 0);
  }

  /** `adjust` may change a history's numbers, given its n-grams' mass and what the history below has left for the others. */
  private sumUp(adjust: (history: number, own: number, left: number) => void): Float64Array {
    const { tree, logProbs, backoffs } = this;
    const histories = tree.levelStarts[tree.order];
    const totals = new Float64Array(histories);
    for (let history = TREE_ROOT; history < histories; history++) {
      const [own, lower] = this.massesOf(history);
      const left = history === TREE_ROOT ? 0 : totals[tree.suffix[history]] - lower;
      const last = tree.firstChild[history + 1] - 1;
      const before = logProbs[last];
      adjust(history, own, left);
      totals[history] =
        (logProbs[last] === before ? own : this.massesOf(history)[0]) +
        exp10(written(backoffs[history])) * left;
    }
    return totals;
  }
}

export function exp10(logarithm: number): number {
  return Math.exp(logarithm * Math.LN10);
}

/** A logarithm as the file will have it. A history with little left below it magnifies any rounding. */
function written(logarithm: number): number {
  return Math.round(logarithm * 1e6) / 1e6;
}

/** The children of node n, sorted by the rank of their units, lie from `starts[n + 1]`; those of the root from `starts[0]`. */
function childrenOf(model: BackoffModel, ranks: Int32Array): { starts: Int32Array; children: Int32Array } {
  const countingSort = (
    nodes: Int32Array | undefined,
    limit: number,
    keyOf: (node: number) => number,
  ): [Int32Array, Int32Array] => {
    const starts = new Int32Array(limit + 2);
    const sorted = new Int32Array(model.nodeCount);
    for (let node = 0; node < model.nodeCount; node++) starts[keyOf(node) + 2]++;
    for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
    for (let at = 0; at < model.nodeCount; at++) {
      const node = nodes ? nodes[at] : at;
      sorted[starts[keyOf(node) + 1]++] = node;
    }
    return [starts, sorted];
  };
  const [, byUnit] = countingSort(undefined, ranks.length, (node) => ranks[model.unitOf(node)]);
  const [starts, children] = countingSort(byUnit, model.nodeCount + 1, (node) =>
    model.parentOf(node) === ROOT ? 0 : model.parentOf(node) + 1,
  );
  return { starts, children };
}
