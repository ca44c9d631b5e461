/** A weighted transducer as OpenFst stores it. Costs are negative natural logarithms, and state 0 is the start. */

export const EPSILON = "<eps>";
/** The input of a grammar's back-off arcs. */
export const BACKOFF_SYMBOL = "#0";

export interface Arc {
  input: number;
  output: number;
  cost: number;
  to: number;
}

export interface FstState {
  arcs: Arc[];
  /** Infinite where no path may end. */
  finalCost: number;
}

export interface Fst {
  stateCount: number;
  /** The label by which each state's arcs are sorted. */
  sortedBy: "input" | "output";
  states(): Iterable<FstState>;
}

/** Labels by symbol. Label 0 is the empty one. */
export type Symbols = Map<string, number>;

export function firstFreeLabel(symbols: Symbols): number {
  return [...symbols.values()].reduce((most, label) => Math.max(most, label), 0) + 1;
}

export function symbolLines(symbols: Symbols): string[] {
  return Array.from(symbols, ([symbol, label]) => `${symbol} ${label}`);
}
