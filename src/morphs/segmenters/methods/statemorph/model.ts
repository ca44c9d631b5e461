import { logFactorial } from "../../../../base/math/logs.js";

/** Ordered blocks of prefix, stem and suffix states, as in Nouri (2016). */
const BLOCKS = { PRE: 2, STM: 6, SUF: 7 };
export const STATE_NAMES = Object.entries(BLOCKS).flatMap(([name, size]) =>
  Array.from({ length: size }, (_, at) => `${name}${at + 1}`),
);
export const HIDDEN_STATES = STATE_NAMES.length;
/** The word's edge comes after the states. */
export const WIDTH = HIDDEN_STATES + 1;

export function isStem(state: number): boolean {
  return STATE_NAMES[state]?.startsWith("STM") ?? false;
}

/** A word only moves on to later states, and must pass through a stem. */
export function isAllowed(from: number, to: number): boolean {
  const isBeforeStem = from === HIDDEN_STATES || from < BLOCKS.PRE;
  return (from === HIDDEN_STATES || to > from) && !(isBeforeStem && to >= BLOCKS.PRE + BLOCKS.STM);
}

const ALLOWED_PAIRS = Array.from({ length: WIDTH * WIDTH }, (_, pair) =>
  isAllowed(Math.floor(pair / WIDTH), pair % WIDTH),
).filter(Boolean).length;

/** The counts, in memory that the threads share. A morph is known by the id of its substring. */
export interface Counts {
  /** For each substring, its row in `emissions`, or 0 while no state has it. Row 0 is all zeros. */
  rows: Int32Array;
  /** A count for each state, and then their sum. */
  emissions: Int32Array;
  transitions: Float64Array;
  /** By state. */
  tokens: Float64Array;
  types: Float64Array;
}

export function shared<Array>(
  Kind: { new (buffer: SharedArrayBuffer): Array; BYTES_PER_ELEMENT: number },
  length: number,
): Array {
  return new Kind(new SharedArrayBuffer(length * Kind.BYTES_PER_ELEMENT));
}

/** The counts of StateMorph, and its code length in nats as a running sum. */
export class StateModel {
  readonly counts: Counts;
  /** The letters in all lexicons, with an end for each morph. */
  private symbols = 0;
  /** Σ ln c! over emission counts. */
  private emissionSum = 0;
  private readonly freeRows: number[] = [];
  private rowCount = 1;

  constructor(
    substrings: number,
    /** What one letter of a lexicon costs. */
    readonly symbolCost: number,
  ) {
    this.counts = {
      rows: shared(Int32Array, substrings),
      emissions: shared(Int32Array, 1024 * WIDTH),
      transitions: shared(Float64Array, WIDTH * WIDTH),
      tokens: shared(Float64Array, HIDDEN_STATES),
      types: shared(Float64Array, HIDDEN_STATES),
    };
  }

  /** The lexicons, and the prequential code lengths of the transitions and of each state's emissions. */
  get cost(): number {
    const { transitions, tokens, types } = this.counts;
    const prequential = (total: number, kinds: number): number =>
      logFactorial(total + kinds - 1) - logFactorial(kinds - 1);
    let cost = (this.symbols + HIDDEN_STATES) * this.symbolCost - this.emissionSum;
    for (let state = 0; state < HIDDEN_STATES; state++)
      cost += prequential(tokens[state], types[state]) - logFactorial(types[state]);
    const steps = transitions.reduce((total, count) => total + count);
    return transitions.reduce(
      (total, count) => total - logFactorial(count),
      cost + prequential(steps, ALLOWED_PAIRS),
    );
  }

  /** Adds or, with a negative `change`, removes emissions of a morph of `length` letters. */
  emit(substring: number, length: number, state: number, change: number): void {
    const { rows, tokens, types } = this.counts;
    const row = (rows[substring] ||= this.newRow());
    const { emissions } = this.counts;
    const before = emissions[row * WIDTH + state];
    const after = (emissions[row * WIDTH + state] += change);
    tokens[state] += change;
    this.emissionSum += logFactorial(after) - logFactorial(before);
    if (before === 0 || after === 0) {
      types[state] += Math.sign(change);
      this.symbols += Math.sign(change) * (length + 1);
    }
    if ((emissions[row * WIDTH + HIDDEN_STATES] += change) > 0) return;
    this.freeRows.push(row);
    rows[substring] = 0;
  }

  countOf(substring: number, state: number): number {
    return this.counts.emissions[this.counts.rows[substring] * WIDTH + state];
  }

  private newRow(): number {
    const { emissions } = this.counts;
    if (this.freeRows.length > 0) return this.freeRows.pop()!;
    if ((this.rowCount + 1) * WIDTH > emissions.length)
      (this.counts.emissions = shared(Int32Array, 2 * emissions.length)).set(emissions);
    return this.rowCount++;
  }
}

/** What the next transition of each kind costs. All kinds share one distribution. */
export function nextTransitionCosts(transitions: ArrayLike<number>): Float64Array {
  const total = Array.from(transitions).reduce((sum, count) => sum + count, ALLOWED_PAIRS);
  return Float64Array.from(transitions, (count, pair) =>
    isAllowed(Math.floor(pair / WIDTH), pair % WIDTH) ? Math.log(total / (count + 1)) : Infinity,
  );
}
