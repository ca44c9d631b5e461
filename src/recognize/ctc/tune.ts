/** Finds the weights with the fewest errors by decoding with each, as they also steer what the beam keeps. */
import type { Control } from "../../base/control.js";
import { descend } from "../../base/math/descend.js";
import { type Weights, noteWeightsAtEdge } from "../transcripts/rescore.js";

const LM_WEIGHTS = [0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75, 0.9, 1.1, 1.4, 1.8, 2.4, 3.2, 4.5];
const PENALTIES = [-8, -6, -4, -3, -2, -1, 0, 1, 2, 3, 4, 6, 8];
/** A line search goes on for this many steps without a gain. */
const PATIENCE = 2;

/** These are tried in turn, as long as each is clearly better. */
const BEAMS = [64, 256];

export interface Tuned extends Weights {
  beam: number;
}

/** Tunes what is not `fixed`, from `start`: the weights, and then the beam if a wider one is clearly better. */
export async function tuneDecoding(
  start: Tuned,
  fixed: Partial<Tuned> & Control,
  errorsWith: (settings: Tuned) => Promise<number>,
): Promise<Tuned> {
  const known = new Map<string, number>();
  const errorsAt = async (settings: Tuned): Promise<number> => {
    const key = `${settings.lmWeight} ${settings.insertionPenalty} ${settings.beam}`;
    if (!known.has(key)) known.set(key, await errorsWith(settings));
    return known.get(key)!;
  };
  // A smaller gain than this is mostly chance, and would not hold on other speech.
  const clearlyBetter = async (old: Tuned, tried: Tuned): Promise<Tuned> => {
    const errors = await errorsAt(old);
    return errors - (await errorsAt(tried)) > Math.sqrt(errors) / 2 ? tried : old;
  };
  const isBetter = async (tried: Tuned, best: Tuned): Promise<boolean> =>
    (await errorsAt(tried)) < (await errorsAt(best));
  const grids = {
    lmWeight: fixed.lmWeight === undefined ? LM_WEIGHTS : [],
    insertionPenalty: fixed.insertionPenalty === undefined ? PENALTIES : [],
  };
  let best = await clearlyBetter(start, await descend(start, grids, PATIENCE, isBetter));
  for (const beam of fixed.beam === undefined ? BEAMS : []) {
    const wider = await clearlyBetter(best, { ...best, beam });
    if (wider === best) break;
    best = await clearlyBetter(wider, await descend(wider, grids, PATIENCE, isBetter));
  }
  noteWeightsAtEdge(best, fixed, { lmWeight: LM_WEIGHTS.at(-1), insertionPenalty: PENALTIES.at(-1) });
  return best;
}
