import { type Control, Meter } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { range, sum } from "../../base/math/arrays.js";
import { isClearlyLess } from "../../base/math/statistics.js";

/** A hypothesis with what the second pass knows of it. Scores are natural logarithms. */
export interface Candidate {
  words: string[];
  /** The acoustic score, or where the list has none, the first pass's total. */
  base: number;
  language: number;
}

export interface Weights {
  lmWeight: number;
  insertionPenalty: number;
}

export type Blame = "search" | "acoustic" | "language" | "both";

export function totalScore(
  { base, language, words }: Candidate,
  { lmWeight, insertionPenalty }: Weights,
): number {
  return base + lmWeight * language - insertionPenalty * words.length;
}

/** Of equal scores, the first pass's choice wins. */
export function bestOf<One extends Candidate>(candidates: One[], weights: Weights): One {
  return candidates.reduce((best, next) =>
    totalScore(next, weights) > totalScore(best, weights) ? next : best,
  );
}

export function ranked<One extends Candidate>(candidates: One[], weights: Weights): One[] {
  return candidates.toSorted((a, b) => totalScore(b, weights) - totalScore(a, weights));
}

/** Beside a first pass that has a language model of its own, a heavier model adds errors. */
const CAUTIOUS = { mostWeight: 0.2, share: 3 };

/**
 * Weights for lists whose scores already have a language model in them. `firsts` are the first pass's choices.
 * The model's weight follows the size of their scores, which may be sums or means over tokens. A word earns what
 * the model charges for one on average, so that a hypothesis does not win by being short.
 */
export function cautiousWeights(firsts: Candidate[], given: Partial<Weights>): Weights {
  const cost = -sum(firsts.map(({ language }) => language));
  const scale = sum(firsts.map(({ base }) => Math.abs(base))) / cost;
  // Lists without any scores are ranked by the model alone.
  const lmWeight =
    given.lmWeight ?? rounded(Math.min(CAUTIOUS.share * scale || Infinity, CAUTIOUS.mostWeight));
  const words = sum(firsts.map(({ words }) => words.length));
  return {
    lmWeight,
    insertionPenalty: given.insertionPenalty ?? rounded((-lmWeight * cost) / (words || Infinity)),
  };
}

function rounded(weight: number): number {
  return Number(weight.toPrecision(3)) + 0;
}

const LM_WEIGHTS = [0, ...range(48).map((step) => Number((2 ** (step / 3 - 9)).toPrecision(2)))];
/** As multiples of the language model's weight, since both trade against the acoustic score. A word may cost 15 nats. */
const PENALTIES = [-20, -16, -13, -11, -9, -7, -5, -3, -2, -1, -0.5, 0, 0.5, 1, 2, 3, 5];
/** A point's errors count for this many of its neighbours'. */
const OWN_SHARE = 4;

/**
 * Searches a grid for the weights that are not `given`. A lone good point is mostly luck, so each is judged with
 * its neighbours.
 */
export async function tuneWeights(
  errorsUnder: (weights: Weights) => number,
  given: Partial<Weights> & Control,
  grid = LM_WEIGHTS,
): Promise<Weights> {
  const lmWeights = given.lmWeight === undefined ? grid : [given.lmWeight];
  const multiples = given.insertionPenalty === undefined ? PENALTIES : [0];
  const meter = new Meter(given, "tuning", "weights", multiples.length * lmWeights.length);
  const points = [];
  for (const [row, multiple] of multiples.entries())
    for (const [column, lmWeight] of lmWeights.entries()) {
      const weights = { lmWeight, insertionPenalty: given.insertionPenalty ?? rounded(multiple * lmWeight) };
      points.push({ weights, row, column, errors: errorsUnder(weights) });
      await meter.pause(1);
    }
  const judged = points.map(({ weights, row, column, errors }, _, all) => {
    const around = all.filter(
      (other) => Math.abs(other.row - row) <= 1 && Math.abs(other.column - column) <= 1,
    );
    const mean = sum(around.map((other) => other.errors)) / around.length;
    return {
      weights,
      cost: (OWN_SHARE * errors + 8 * mean) / (OWN_SHARE + 8),
      size: Math.abs(multiples[row]),
    };
  });
  return judged.reduce((best, next) =>
    next.cost < best.cost || (next.cost === best.cost && next.size < best.size) ? next : best,
  ).weights;
}

/** Keeps the `usual` weights unless the `tuned` ones are better by more than chance. `errorsUnder` gives each utterance's. */
export function tunedIfBetter<Tuned>(
  tuned: Tuned,
  usual: Tuned,
  errorsUnder: (weights: Tuned) => number[],
  { onNote }: Control,
): Tuned {
  const [after, before] = [errorsUnder(tuned), errorsUnder(usual)];
  if (isClearlyLess(after, before)) return tuned;
  if (sum(after) < sum(before))
    onNote?.(
      note(
        "default-used",
        `The best weights make ${sum(after)} errors and the default ones ${sum(before)}, which may be chance, so the defaults stay`,
        "Tune on more utterances",
      ),
    );
  return usual;
}

/** Says which tuned weight is as far out as the search went, for the best may lie beyond. The default is the reach of `tuneWeights`. */
export function noteWeightsAtEdge(
  tuned: Weights,
  given: Partial<Weights> & Control,
  {
    lmWeight = LM_WEIGHTS.at(-1)!,
    insertionPenalty = Math.abs(PENALTIES.at(tuned.insertionPenalty < 0 ? 0 : -1)!) * tuned.lmWeight,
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
export function blameFor(chosen: Candidate, reference: Candidate, weights: Weights): Blame {
  if (totalScore(reference, weights) > totalScore(chosen, weights)) return "search";
  const acoustic = chosen.base > reference.base;
  const language =
    totalScore({ ...chosen, base: 0 }, weights) > totalScore({ ...reference, base: 0 }, weights);
  return acoustic === language ? "both" : acoustic ? "acoustic" : "language";
}
