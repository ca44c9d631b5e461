import { TREE_ROOT } from "../../model/tree.js";
import type { TreeModel } from "../../model/tree-model.js";
import { END_ID, START_ID } from "../../model/vocabulary.js";
import type { Arc, Fst, FstState } from "./fst.js";

const NO_STATE = -1;

/**
 * A back-off model as a grammar (Allauzen et al. 2003): a state for each history, with an arc for each of its
 * n-grams and one that backs off. `labels` has the label of each unit; one whose label is 0 is left out.
 */
export function grammarOf(model: TreeModel, labels: Int32Array, backoffLabel: number): Fst {
  const { tree, logProbs, backoffs } = model;
  const nodes = historiesOf(model, labels);
  const states = new Int32Array(tree.size).fill(NO_STATE);
  nodes.forEach((node, state) => (states[node] = state));
  const stateAfter = (node: number): number => {
    while (states[node] === NO_STATE) node = tree.suffix[node];
    return states[node];
  };

  function stateOf(history: number): FstState {
    const arcs: Arc[] = [];
    const end = history < tree.histories ? tree.firstChild[history + 1] : 0;
    for (let node = tree.firstChild[history]; node < end; node++) {
      const [unit, cost] = [tree.unit[node], costOf(logProbs[node])];
      if (unit !== START_ID && unit !== END_ID && labels[unit] > 0)
        arcs.push({ input: labels[unit], output: labels[unit], cost, to: stateAfter(node) });
    }
    if (history !== TREE_ROOT) {
      const to = stateAfter(tree.suffix[history]);
      arcs.push({ input: backoffLabel, output: 0, cost: costOf(backoffs[history]), to });
    }
    // Every state is final, since sherpa-onnx does not back off at the end.
    const finalCost = costOf(model.logProbAfter(history, tree.advance(history, END_ID)));
    return { arcs: arcs.sort((a, b) => a.input - b.input), finalCost };
  }

  return {
    stateCount: nodes.length,
    sortedBy: "input",
    *states(): Generator<FstState> {
      for (const node of nodes) yield stateOf(node);
    },
  };
}

/** The nodes that get a state, with the start first. One without followers or a weight shares that of its suffix. */
function historiesOf(model: TreeModel, labels: Int32Array): number[] {
  const { tree, backoffs } = model;
  const end = model.order > tree.order ? tree.size : tree.histories;
  const isReached = new Uint8Array(end).fill(1, 0, 1);
  const nodes = [TREE_ROOT];
  for (let history = TREE_ROOT; history < tree.histories; history++) {
    if (!isReached[history]) continue;
    for (let node = tree.firstChild[history]; node < Math.min(tree.firstChild[history + 1], end); node++) {
      const unit = tree.unit[node];
      if (unit === END_ID || (unit !== START_ID && labels[unit] === 0)) continue;
      isReached[node] = 1;
      if (!tree.isHistory(node) && backoffs[node] === 0) continue;
      if (unit === START_ID) nodes.unshift(node);
      else nodes.push(node);
    }
  }
  return nodes;
}

function costOf(log10: number): number {
  return 0 - Math.LN10 * log10;
}
