import { exp10 } from "../../base/math/logs.js";
import { ABSENT } from "../../base/math/pair-index.js";
import { Random } from "../../base/math/random.js";
import { TREE_ROOT } from "./tree.js";
import type { TreeModel } from "./tree-model.js";
import { END_ID, type HeldOut, START_ID } from "./vocabulary.js";

const LONGEST_SENTENCE = 1000;
/** Where a history has nearly all of the order below, backing off seldom gives a unit that it lacks. */
const MOST_DRAWS = 30;

/** Sentences drawn from a model, with about so many tokens in all. They are always the same. */
export function sampleText({ tree, logProbs }: TreeModel, tokens: number): HeldOut {
  const random = new Random(1);
  const draw = (history: number): number => {
    let left = random.next();
    const [first, end] = history < tree.histories ? tree.firstChild.subarray(history, history + 2) : [0, 0];
    for (let node = first; node < end; node++)
      if (tree.unit[node] !== START_ID && (left -= exp10(logProbs[node])) < 0) return tree.unit[node];
    if (history === TREE_ROOT) return END_ID;
    for (let draws = 1; ; draws++) {
      const unit = draw(tree.suffix[history]);
      if (tree.find(history, unit) === ABSENT || draws === MOST_DRAWS) return unit;
    }
  };
  const text: number[] = [];
  while (text.length < tokens) {
    const end = text.push(START_ID) + LONGEST_SENTENCE;
    for (
      let state = tree.advance(TREE_ROOT, START_ID);
      text.at(-1) !== END_ID;
      state = tree.advance(state, text.at(-1)!)
    )
      text.push(text.length < end ? draw(state) : END_ID);
  }
  return Int32Array.from(text);
}
