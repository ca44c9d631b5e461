/** How likely a word is to be right. */
import { minimize } from "../../base/math/minimize.js";
import type { Alternative, WordArc } from "./trace.js";

/** A confidence is the logistic function of `logOdds / temperature + bias` (Platt 1999). */
export interface Calibration {
  confidenceTemperature: number;
  confidenceBias: number;
}

/** The odds of the alternatives that the search never met: at least this, and more as the word's own sound is doubtful. */
const UNSEEN = { least: 1e-3, byAcousticCost: 0.03 };
/** A CTC model is too sure of itself, so an alternative is likelier than its score says. */
const LOSS_SCALE = 0.5;
/** Fitting starts from the defaults, and a prior of this strength keeps a few words from moving it far. */
const PRIOR = 1;

/** `acoustic` is the word's own score, and `alternatives` those of its hypothesis. */
export function logOddsOf(
  { word, index }: WordArc,
  acoustic: number,
  alternatives: readonly Alternative[],
): number {
  let against = UNSEEN.least + UNSEEN.byAcousticCost * Math.max(-acoustic, 0);
  for (const { from, to, words, loss } of alternatives)
    if (from <= index && index < to && !words.some((other) => other.word === word))
      against += Math.exp(-LOSS_SCALE * loss.score);
  return -Math.log(against);
}

export function confidenceOf(
  logOdds: number,
  { confidenceTemperature, confidenceBias }: Calibration,
): number {
  return 1 / (1 + Math.exp(-logOdds / confidenceTemperature - confidenceBias));
}

/** Maximizes the likelihood of which words are right, over the parts of `start` that are not `fixed`. */
export async function fitCalibration(
  words: { logOdds: number; isRight: boolean }[],
  start: Calibration,
  fixed: Partial<Calibration>,
): Promise<Calibration> {
  const origin = [Math.log(start.confidenceTemperature), start.confidenceBias];
  const isFree = [fixed.confidenceTemperature, fixed.confidenceBias].map((value) => value === undefined);
  const point = Float64Array.from(origin);
  await minimize(
    ([logTemperature, bias], gradient) => {
      const shifts = [logTemperature - origin[0], bias - origin[1]];
      let loss = (PRIOR * (shifts[0] ** 2 + shifts[1] ** 2)) / 2;
      gradient.set(shifts.map((shift) => PRIOR * shift));
      for (const { logOdds, isRight } of words) {
        const [scaled, sign] = [logOdds / Math.exp(logTemperature), isRight ? 1 : -1];
        const margin = sign * (scaled + bias);
        const slope = -sign / (1 + Math.exp(margin));
        loss += Math.max(-margin, 0) + Math.log1p(Math.exp(-Math.abs(margin)));
        if (isFree[0]) gradient[0] -= slope * scaled;
        if (isFree[1]) gradient[1] += slope;
      }
      return loss;
    },
    point,
    { iterations: 100, tolerance: 1e-9 },
  );
  const rounded = (value: number): number => Number(value.toFixed(2)) + 0;
  return {
    confidenceTemperature: fixed.confidenceTemperature ?? Math.max(rounded(Math.exp(point[0])), 0.01),
    confidenceBias: fixed.confidenceBias ?? rounded(point[1]),
  };
}
