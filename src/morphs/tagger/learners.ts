/** Three ways to learn from one sentence. */
import type { LabelChain, Position } from "./chain.js";
import type { LearnerName } from "./names.js";
import { type Perceptron, argMax, handicap } from "./weights.js";

/** A sentence, with the chain's end, and the right option at each position. */
export interface LabelledSentence {
  positions: Position[];
  options: number[];
}

type Learner = (chain: LabelChain<Perceptron>, example: LabelledSentence, margin: number) => void;

export const LEARN: Record<LearnerName, Learner> = {
  /** The structured perceptron: tag the sentence, and correct what went wrong. */
  beam(chain, { positions, options }, margin) {
    const found = chain.search(positions, { options, margin });
    const [right, wrong] = [options, found].map((path) => labelsOf(chain, positions, path));
    positions.forEach((position, at) => {
      if (found[at] !== options[at]) chain.weights.correct(position, options[at], found[at]);
      correctTransition(chain, right, wrong, at);
    });
  },

  /** The pseudo-perceptron: predict each label from all the factors that touch it, with its neighbours right. */
  pp(chain, example, margin) {
    const right = labelsOf(chain, example.positions, example.options);
    const end = example.positions.length - 1;
    for (let at = 0; at < end; at++)
      predictOne(chain, example, right, at, [at, Math.min(at + chain.order, end)], margin);
  },

  /** Its piecewise form: the same within each factor alone. A factor has the word of its last position. */
  "pw-pp"(chain, example, margin) {
    const right = labelsOf(chain, example.positions, example.options);
    for (let factor = 0; factor < example.positions.length; factor++)
      for (let at = Math.max(0, factor - chain.order); at <= factor; at++)
        predictOne(chain, example, right, at, [factor, factor], margin);
  },
};

/** Two edges come first, so the factor that ends at a position starts at that index. */
function labelsOf({ labels }: LabelChain, positions: Position[], options: number[]): number[] {
  return [labels.edge, labels.edge, ...options.map((option, at) => positions[at].columns[option][0])];
}

function correctTransition(
  chain: LabelChain<Perceptron>,
  right: number[],
  wrong: number[],
  at: number,
): void {
  if (right[at] === wrong[at] && right[at + 1] === wrong[at + 1] && right[at + 2] === wrong[at + 2]) return;
  chain.changeTransition(right[at], right[at + 1], right[at + 2], 1);
  chain.changeTransition(wrong[at], wrong[at + 1], wrong[at + 2], -1);
}

/** Predicts the label `at` a position by the factors that end from `first` to `last`, and corrects them. */
function predictOne(
  chain: LabelChain<Perceptron>,
  { positions, options }: LabelledSentence,
  labels: number[],
  at: number,
  [first, last]: [number, number],
  margin: number,
): void {
  const position = positions[at];
  if (position.columns.length === 1) return;
  const hasWord = first === at;
  const scores = handicap(position.columns.length, options[at], hasWord ? margin : 0);
  if (hasWord) chain.weights.addChoice(position, scores);
  const right = labels.slice(at, at + 5);
  const tried = [...right];
  position.columns.forEach(([label], option) => {
    tried[2] = label;
    for (let start = first - at; start <= last - at; start++)
      scores[option] += chain.transition(tried[start], tried[start + 1], tried[start + 2]);
  });
  const found = argMax(scores);
  if (found === options[at]) return;
  tried[2] = position.columns[found][0];
  if (hasWord) chain.weights.correct(position, options[at], found);
  for (let start = first - at; start <= last - at; start++) correctTransition(chain, right, tried, start);
}
