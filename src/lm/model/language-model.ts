/** What all that scores text asks of a model, whichever file it came from. Logarithms are in base 10. */
import type { UnitTexts } from "./vocabulary.js";

/** ARPA's stand-in for the logarithm of zero. */
export const LOG_ZERO = -99;

/** Anything under -100, or NaN, becomes `LOG_ZERO`. -100 itself is kept, as KenLM gives it to `<unk>`. */
export function bounded(logarithm: number): number {
  return logarithm >= MISSING_UNKNOWN_LOG_PROB ? logarithm : LOG_ZERO;
}

/** What KenLM charges for an unknown token when the model has no `<unk>`. */
export const MISSING_UNKNOWN_LOG_PROB = -100;

/** The state of a model that has seen nothing. */
export const NO_HISTORY = 0;

/** What one token did. The caller lends it, so that scoring allocates nothing. */
export class Step {
  state = NO_HISTORY;
  /** Starts as a fraction only so that V8 keeps a double here. */
  logProb = -0.5;
  /** That of the n-gram that gave the probability, or 0 if not even a unigram did. */
  order = 0;
}

export interface LanguageModel {
  readonly order: number;
  /** The three special symbols, whether it has them or not, and then its unigrams. */
  readonly units: UnitTexts;
  /**
   * Only where the file holds just hashes of its units, and `units` therefore throws. Gives the unit of a token that is
   * no special symbol, or `ABSENT`.
   */
  readonly findUnit?: (token: string) => number;
  /** A state stands for as much of the history as can still matter, so equal states score all that follows alike. */
  advance(state: number, unit: number, step: Step): void;
  /** The same for each of `units`, where `<s>` starts afresh. Seeing them all at once lets the memory's delays overlap. */
  scoreAll(units: Int32Array, logProbs: Float64Array, orders: Uint8Array): void;
}
