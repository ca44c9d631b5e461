/** Finds the weights with the fewest errors by decoding with each, as they also steer what the beam keeps. */
import type { Control } from "../../base/control.js";
import { type Weights, noteWeightsAtEdge } from "../transcripts/rescore.js";

const LM_WEIGHTS = [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1.1, 1.4, 1.8, 2.4, 3.2, 4.5];
const PENALTIES = [-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8];
/** A line search goes on for this many steps without a gain. */
const PATIENCE = 2;

/** Moves one weight at a time from `start`, but not those that are `fixed`. A tie never moves it. */
export async function tuneDecoding(
  start: Weights,
  fixed: Partial<Weights> & Control,
  errorsWith: (weights: Weights) => Promise<number>,
): Promise<Weights> {
  const known = new Map<string, number>();
  const errorsAt = async (weights: Weights): Promise<number> => {
    const key = `${weights.lmWeight} ${weights.insertionPenalty}`;
    if (!known.has(key)) known.set(key, await errorsWith(weights));
    return known.get(key)!;
  };
  const grids = [
    ["lmWeight", LM_WEIGHTS],
    ["insertionPenalty", PENALTIES],
  ] as const;
  let best = start;
  for (let before; before !== best;) {
    before = best;
    for (const [key, grid] of grids.filter(([key]) => fixed[key] === undefined)) {
      const from = best[key];
      for (const values of [
        grid.filter((value) => value > from),
        grid.filter((value) => value < from).reverse(),
      ]) {
        let misses = 0;
        for (const value of values) {
          const weights = { ...best, [key]: value };
          if ((await errorsAt(weights)) < (await errorsAt(best))) [best, misses] = [weights, 0];
          else if (++misses === PATIENCE) break;
        }
      }
    }
  }
  noteWeightsAtEdge(best, fixed, { lmWeight: LM_WEIGHTS.at(-1), insertionPenalty: PENALTIES.at(-1) });
  return best;
}
