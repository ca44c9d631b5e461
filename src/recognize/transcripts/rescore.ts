import { type Control, Meter } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { range } from "../../base/math/arrays.js";

/** A hypothesis with what the second pass knows of it. Scores are natural logarithms. */
export interface Candidate {
  words: string[];
  /** The acoustic score, or where the list has none, the first pass's total. */
  base: number;
  language: number;
  /** Against the reference, if there is one. */
  errors: number;
  /** How many words the reference has, with the alternatives that suit this hypothesis. */
  referenceWords: number;
}

export interface Weights {
  lmWeight: number;
  insertionPenalty: number;
}

type Scored = Pick<Candidate, "base" | "language" | "words">;

export type Blame = "search" | "acoustic" | "language" | "both";

export function totalScore(
  { base, language, words }: Scored,
  { lmWeight, insertionPenalty }: Weights,
): number {
  return base + lmWeight * language - insertionPenalty * words.length;
}

/** Of equal scores, the first pass's choice wins. */
export function bestOf(candidates: Candidate[], weights: Weights): Candidate {
  return candidates.reduce((best, next) =>
    totalScore(next, weights) > totalScore(best, weights) ? next : best,
  );
}

const LM_WEIGHTS = [0, ...range(45).map((step) => Number((2 ** (step / 3 - 8)).toPrecision(2)))];
/** As multiples of the language model's weight, since both trade against the acoustic score. */
const PENALTIES = [0, -0.5, 0.5, -1, 1, -2, 2, -3, 3, -5, 5];

/** Searches a grid for the weights that are not `given`. Of equal points, the one with better neighbours wins. */
export async function tuneWeights(
  errorsUnder: (weights: Weights) => number,
  given: Partial<Weights> & Control,
  grid = LM_WEIGHTS,
): Promise<Weights> {
  const lmWeights = given.lmWeight === undefined ? grid : [given.lmWeight];
  let best = { weights: { lmWeight: 0, insertionPenalty: 0 }, errors: Infinity, around: Infinity };
  const multiples = given.insertionPenalty === undefined ? PENALTIES : [0];
  const meter = new Meter(given, "tuning", "weights", multiples.length * lmWeights.length);
  for (const multiple of multiples) {
    const row = lmWeights.map((lmWeight) => ({
      lmWeight,
      insertionPenalty: given.insertionPenalty ?? Number((multiple * lmWeight).toPrecision(3)) + 0,
    }));
    const errors: number[] = [];
    for (const weights of row) {
      errors.push(errorsUnder(weights));
      await meter.pause(1);
    }
    row.forEach((weights, at) => {
      const around = (errors[at - 1] ?? errors[at]) + (errors[at + 1] ?? errors[at]);
      if (errors[at] < best.errors || (errors[at] === best.errors && around < best.around))
        best = { weights, errors: errors[at], around };
    });
  }
  return best.weights;
}

/** Says which tuned weight is as far out as the search went, for the best may lie beyond. The default is the reach of `tuneWeights`. */
export function noteWeightsAtEdge(
  tuned: Weights,
  given: Partial<Weights> & Control,
  {
    lmWeight = LM_WEIGHTS.at(-1)!,
    insertionPenalty = PENALTIES.at(-1)! * tuned.lmWeight,
  }: Partial<Weights> = {},
): void {
  for (const [key, reach] of [
    ["lmWeight", lmWeight],
    ["insertionPenalty", insertionPenalty],
  ] as const)
    if (given[key] === undefined && Math.abs(tuned[key]) > 0.99 * reach)
      given.onNote?.(
        note(
          "tuning-doubt",
          `'${key}' ${tuned[key]} is the furthest that tuning tries`,
          "Give one beyond it to see if that is better",
        ),
      );
}

/** Why `chosen` won over the right words (Hirsimäki and Kurimo 2009). */
export function blameFor(chosen: Scored, reference: Scored, weights: Weights): Blame {
  if (totalScore(reference, weights) > totalScore(chosen, weights)) return "search";
  const acoustic = chosen.base > reference.base;
  const language =
    totalScore({ ...chosen, base: 0 }, weights) > totalScore({ ...reference, base: 0 }, weights);
  return acoustic === language ? "both" : acoustic ? "acoustic" : "language";
}
