/** Finds the weights of fusion with the fewest errors. Each try decodes every recording, so the grid is coarse. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { sum } from "../../base/math/arrays.js";
import { descend } from "../../base/math/descend.js";
import { isClearlyLess } from "../../base/math/statistics.js";
import type { FusionWeights } from "../../lm/prefix/byte-scorer.js";

const GRIDS = { lmWeight: [0, 0.15, 0.25, 0.35, 0.5, 0.7], letterBonus: [1.2, 1.8, 2.4] };

export interface Trial extends FusionWeights {
  /** Of each recording. */
  errors: number[];
}

class Untried {
  constructor(readonly weights: FusionWeights) {}
}

/**
 * The weights to decode with next, or when there are none, the best. The caller does the decoding, so the search is
 * run again from `start` over the `trials` so far.
 */
export async function nextWeights(
  start: FusionWeights,
  trials: Trial[],
  control: Control,
): Promise<{ weights: FusionWeights; isBest: boolean; errors?: number; errorsBefore?: number }> {
  const errorsUnder = (weights: FusionWeights): number[] => {
    const { lmWeight, letterBonus } = weights;
    const trial = trials.find(
      (one) => one.lmWeight === lmWeight && (lmWeight === 0 || one.letterBonus === letterBonus),
    );
    if (!trial) throw new Untried(weights);
    return trial.errors;
  };
  try {
    const none = { ...start, lmWeight: 0 };
    // A step that may be chance is not taken, which also spares the tries beyond it.
    const weights = await descend(start, GRIDS, 1, (tried, best) =>
      isClearlyLess(errorsUnder(tried), errorsUnder(best)),
    );
    const [errors, errorsBefore] = [weights, none].map((one) => sum(errorsUnder(one)));
    if (weights.lmWeight > 0 && errors <= errorsBefore)
      return { weights, isBest: true, errors, errorsBefore };
    control.onNote?.(
      note(
        "poor-result",
        "The language model only adds errors on these recordings, so its weight is 0",
        "Build it from text of their language and kind",
      ),
    );
    return { weights: none, isBest: true, errors: errorsBefore, errorsBefore };
  } catch (error) {
    if (error instanceof Untried) return { weights: error.weights, isBest: false };
    throw error;
  }
}
