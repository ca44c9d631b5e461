import { type LanguageModel, Step } from "../model/language-model.js";

const CACHE_BITS = 14;

/** Keeps a model's latest answers, since the hypotheses of a search ask much the same. Logarithms are natural. */
export class CachedModel {
  /** The state that the last call led to. */
  state = 0;
  private readonly step = new Step();
  /** For each slot: the state and unit that were asked for, the next state, and the score. */
  private readonly asked = new Int32Array(3 << CACHE_BITS).fill(-1);
  private readonly answers = new Float64Array(1 << CACHE_BITS);

  constructor(private readonly model: LanguageModel) {}

  advance(state: number, unit: number): number {
    const { asked, answers, step } = this;
    const slot = Math.imul(Math.imul(state, 0x9e3779b1) ^ unit, 0x85ebca6b) >>> (32 - CACHE_BITS);
    if (asked[3 * slot] !== state || asked[3 * slot + 1] !== unit) {
      this.model.advance(state, unit, step);
      asked[3 * slot] = state;
      asked[3 * slot + 1] = unit;
      asked[3 * slot + 2] = step.state;
      answers[slot] = Math.LN10 * step.logProb;
    }
    this.state = asked[3 * slot + 2];
    return answers[slot];
  }
}
