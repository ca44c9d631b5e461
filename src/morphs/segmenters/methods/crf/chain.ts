import { minimize } from "../../../../base/math/minimize.js";
import type { WordFeatures } from "./features.js";

/**
 * A linear-chain CRF over the labels B, M, E and S: a letter begins, continues or ends a morph, or is one.
 * The weights are those of the label pairs, and then four for each feature.
 */
export const LABELS = 4;
export const PAIRS = LABELS * LABELS;
const [B, M, E, S] = [0, 1, 2, 3];
const startsMorph = (label: number): boolean => label === B || label === S;
const endsMorph = (label: number): boolean => label === E || label === S;
const IS_ALLOWED = Array.from(
  { length: PAIRS },
  (_, pair) => +(endsMorph(pair >> 2) === startsMorph(pair & 3)),
);

export interface Example {
  features: WordFeatures;
  /** The labels of each right analysis. */
  labellings: number[][];
}

/** `cuts` tells for each letter, and for the end of the word, whether a morph starts there. */
export function labelsOf(cuts: boolean[]): number[] {
  return cuts.slice(1).map((ends, at) => (cuts[at] ? (ends ? S : B) : ends ? E : M));
}

/** Sets the score of each label for each group of features. */
export function scoreFeatures(
  { starts, ids, values }: WordFeatures,
  weights: Float64Array,
  scores: Float64Array,
): void {
  scores.fill(0, 0, LABELS * (starts.length - 1));
  for (let at = 0, cell = 0; at + 1 < starts.length; at++, cell += LABELS) {
    for (let feature = starts[at]; feature < starts[at + 1]; feature++) {
      const first = PAIRS + LABELS * ids[feature];
      for (let label = 0; label < LABELS; label++)
        scores[cell + label] += values[feature] * weights[first + label];
    }
  }
}

/** Forward-backward over one word at a time. */
export class Chain {
  private readonly pairFactors: number[];
  private scores = new Float64Array(0);
  private factors = new Float64Array(0);
  private forward = new Float64Array(0);
  private backward = new Float64Array(0);
  private scales = new Float64Array(0);

  constructor(private readonly weights: Float64Array) {
    this.pairFactors = IS_ALLOWED.map((allowed, pair) => allowed * Math.exp(weights[pair]));
  }

  /** For each letter but the first, the probability that a morph starts there. `addMore` may add to the labels' scores. */
  cutProbabilities(features: WordFeatures, addMore?: (scores: Float64Array) => void): number[] {
    this.run(features, addMore);
    const { forward, backward } = this;
    return features.starts.slice(2).map((_, at) => {
      const cell = LABELS * (at + 1);
      return forward[cell + B] * backward[cell + B] + forward[cell + S] * backward[cell + S];
    });
  }

  /** −ln of the probability of the right analyses together. Adds its slope to `gradient`. */
  addLoss({ features, labellings }: Example, gradient: Float64Array): number {
    const logTotal = this.run(features);
    const { scores, factors, forward, backward, scales, pairFactors, weights } = this;
    const length = features.starts.length - 1;
    const logs = labellings.map((labels) =>
      labels.reduce(
        (score, label, at) =>
          score + scores[LABELS * at + label] + (at ? weights[LABELS * labels[at - 1] + label] : 0),
        0,
      ),
    );
    const most = Math.max(...logs);
    const logRight = most + Math.log(logs.reduce((total, log) => total + Math.exp(log - most), 0));

    // `scores` becomes expected minus observed.
    for (let cell = 0; cell < LABELS * length; cell++) scores[cell] = forward[cell] * backward[cell];
    for (let at = 1; at < length; at++) {
      for (let pair = 0; pair < PAIRS; pair++) {
        const cell = LABELS * at + (pair & 3);
        gradient[pair] +=
          (forward[LABELS * (at - 1) + (pair >> 2)] * pairFactors[pair] * factors[cell] * backward[cell]) /
          scales[at];
      }
    }
    labellings.forEach((labels, index) => {
      const share = Math.exp(logs[index] - logRight);
      labels.forEach((label, at) => {
        scores[LABELS * at + label] -= share;
        if (at) gradient[LABELS * labels[at - 1] + label] -= share;
      });
    });
    const { starts, ids, values } = features;
    for (let at = 0; at < length; at++) {
      for (let feature = starts[at]; feature < starts[at + 1]; feature++) {
        const first = PAIRS + LABELS * ids[feature];
        for (let label = 0; label < LABELS; label++)
          gradient[first + label] += values[feature] * scores[LABELS * at + label];
      }
    }
    return logTotal - logRight;
  }

  /** Returns ln Z. Afterwards, forward times backward is a label's probability. */
  private run(features: WordFeatures, addMore?: (scores: Float64Array) => void): number {
    const length = features.starts.length - 1;
    if (this.scales.length < length) {
      [this.scores, this.factors, this.forward, this.backward] = [0, 1, 2, 3].map(
        () => new Float64Array(2 * LABELS * length),
      );
      this.scales = new Float64Array(2 * length);
    }
    const { scores, factors, forward, backward, scales, pairFactors, weights } = this;
    let logTotal = 0;
    scoreFeatures(features, weights, scores);
    addMore?.(scores);
    for (let at = 0; at < length; at++) {
      const cell = LABELS * at;
      const most = Math.max(scores[cell], scores[cell + 1], scores[cell + 2], scores[cell + 3]);
      let total = 0;
      for (let label = 0; label < LABELS; label++) {
        factors[cell + label] =
          at === length - 1 && !endsMorph(label) ? 0 : Math.exp(Math.max(scores[cell + label] - most, -200));
        let reach = at === 0 ? +startsMorph(label) : 0;
        for (let before = 0; at > 0 && before < LABELS; before++)
          reach += forward[cell - LABELS + before] * pairFactors[LABELS * before + label];
        total += forward[cell + label] = reach * factors[cell + label];
      }
      for (let label = 0; label < LABELS; label++) forward[cell + label] /= total;
      scales[at] = total;
      logTotal += most + Math.log(total);
    }
    backward.fill(1, LABELS * (length - 1), LABELS * length);
    for (let cell = LABELS * (length - 1) - 1; cell >= 0; cell--) {
      const next = (cell | 3) + 1;
      let total = 0;
      for (let label = 0; label < LABELS; label++)
        total += pairFactors[LABELS * (cell & 3) + label] * factors[next + label] * backward[next + label];
      backward[cell] = total / scales[next / LABELS];
    }
    return logTotal;
  }
}

const ITERATIONS = 120;

/** Moves `weights` to the highest likelihood under a Gaussian prior. */
export function fitChain(
  examples: Example[],
  weights: Float64Array,
  variance: number,
  onStep: () => Promise<void>,
): Promise<void> {
  const loss = (point: Float64Array, gradient: Float64Array): number => {
    const chain = new Chain(point);
    let total = 0;
    for (const example of examples) total += chain.addLoss(example, gradient);
    for (let at = 0; at < point.length; at++) {
      total += (point[at] * point[at]) / (2 * variance);
      gradient[at] += point[at] / variance;
    }
    return total;
  };
  return minimize(loss, weights, { iterations: ITERATIONS, tolerance: 3e-4, onStep });
}
