/**
 * A chain CRF and its search. A sequence of labels scores the sum, over its positions, of
 *
 *     (word feature, label) + (word feature, sub-label)
 *     + (previous label, label) + (previous sub-label, sub-label) + at order 2, (previous two labels, label)
 */
import type { LabelSet } from "./labels.js";
import { type Choice, type Perceptron, STEP, type FeatureWeights } from "./weights.js";

/** A word with the labels that it may take, as options. A label is the first of its columns. */
export type Position = Choice;

/** Keeps the best states up to a `mass` of probability (Pal et al. 2006), within bounds on their number. */
interface Beam {
  least: number;
  most: number;
  mass: number;
}
const BEAM: Beam = { least: 2, most: 12, mass: 0.999 };
/** The difference in score that counts as one natural logarithm. */
const TEMPERATURE = 4 * STEP;

/** The kinds of feature. Those of words are not negative. */
const [PAIR, TRIPLE] = [-1, -2];

interface State {
  option: number;
  label: number;
  score: number;
  previous?: State;
}

export class LabelChain<Kind extends FeatureWeights = FeatureWeights> {
  /** The position that ends every sentence. */
  readonly end: Position;
  /** For each label, a row for each of its columns. */
  private readonly pairRows: number[][];
  /** Room for scores, which is too slow to make anew at each word. */
  private readonly own: Float64Array;
  private readonly paired: Float64Array;
  private readonly total: Float64Array;

  constructor(
    readonly labels: LabelSet,
    readonly order: number,
    readonly weights: Kind,
  ) {
    this.end = { columns: [labels.columns[labels.edge]], rows: [], vague: 0, marks: [] };
    this.pairRows = labels.columns.map((columns) => columns.map((column) => weights.row(PAIR, column)));
    [this.own, this.paired, this.total] = [0, 1, 2].map(() => new Float64Array(labels.edge + 1));
  }

  /** The score of `label` after `first` and `second`. */
  transition(first: number, second: number, label: number): number {
    const rows = [...this.pairRows[second], ...this.rowsAfter(first, second)];
    this.total[0] = 0;
    this.weights.addRows(rows, [this.labels.columns[label]], this.total);
    return this.total[0];
  }

  changeTransition(
    this: LabelChain<Perceptron>,
    first: number,
    second: number,
    label: number,
    sign: number,
  ): void {
    const [labelRow, ...subLabelRows] = this.pairRows[second];
    for (const row of [labelRow, ...this.rowsAfter(first, second)]) this.weights.change(row, label, sign);
    for (const column of this.labels.columns[label].slice(1))
      for (const row of subLabelRows) this.weights.change(row, column, sign);
  }

  /** The best option at each position, the last of which is `end`. In training, `right` ones lose a margin. */
  search(positions: Position[], right?: { options: number[]; margin: number }, beam = BEAM): number[] {
    let states: State[] = [{ option: 0, label: this.labels.edge, score: 0 }];
    positions.forEach((position, at) => {
      const options = position.columns.length;
      this.own.fill(0, 0, options);
      if (right) this.own[right.options[at]] = -right.margin;
      if (options > 1) this.weights.addChoice(position, this.own);
      states = withinMass(this.advance(states, position, beam.most), beam);
    });
    const path: number[] = [];
    for (let state = states[0]; state.previous; state = state.previous) path.push(state.option);
    return path.reverse();
  }

  /** The `most` best states one position on, best first. */
  private advance(states: State[], { columns }: Position, most: number): State[] {
    const { own, paired, total, weights, order } = this;
    const options = columns.length;
    if (options === 1 && states.length === 1)
      return [{ option: 0, label: columns[0][0], score: 0, previous: states[0] }];
    const next: State[] = [];
    for (let first = 0; first < states.length; first++) {
      const { label } = states[first];
      // The states that end in one label share its pair scores, so they go together.
      let earlier = 0;
      while (states[earlier].label !== label) earlier++;
      if (earlier < first) continue;
      for (let option = 0; option < options; option++) paired[option] = own[option];
      weights.addRows(this.pairRows[label], columns, paired);
      for (let at = first; at < states.length; at++) {
        const previous = states[at];
        if (previous.label !== label) continue;
        for (let option = 0; option < options; option++) total[option] = paired[option] + previous.score;
        weights.addRows(this.rowsAfter(previous.previous?.label ?? label, label), columns, total);
        for (let option = 0; option < options; option++) {
          const score = total[option];
          if (next.length < most || score > next[most - 1].score)
            admit(next, { option, label: columns[option][0], score, previous }, order, most);
        }
      }
    }
    return next;
  }

  private rowsAfter(first: number, second: number): number[] {
    return this.order < 2 ? [] : [this.weights.row(TRIPLE - first, second)];
  }
}

/** Puts `state` in its place among the best. Of two that end in the same `order` labels, the better stays. */
function admit(states: State[], state: State, order: number, most: number): void {
  let at = 0;
  for (; at < states.length; at++)
    if (
      states[at].label === state.label &&
      (order < 2 || states[at].previous!.label === state.previous!.label)
    )
      break;
  if (at === states.length) at = Math.min(at, most - 1);
  else if (states[at].score >= state.score) return;
  for (; at > 0 && states[at - 1].score < state.score; at--) states[at] = states[at - 1];
  states[at] = state;
}

function withinMass(states: State[], { least, mass }: Beam): State[] {
  if (states.length <= least) return states;
  const shares = states.map(({ score }) => Math.exp((score - states[0].score) / TEMPERATURE));
  let wanted = mass * shares.reduce((sum, share) => sum + share);
  let kept = 0;
  while (kept < states.length && (kept < least || wanted > 0)) wanted -= shares[kept++];
  return states.slice(0, kept);
}
