import { sum } from "../../../../base/math/arrays.js";
import { Random } from "../../../../base/math/random.js";
import type { Segmenter, TrainingOptions, WordCounts } from "../../segmenter.js";
import { scoreByType } from "../../training/boundary-score.js";
import { dampen } from "../../training/spelled-words.js";

export interface SupervisionWeights {
  corpusWeight: number;
  annotationWeight: number;
}

const HELD_OUT_SHARE = 0.25;
const LEAST_ANNOTATIONS = 20;
const MOST_TRIALS = 9;
/** A smaller gain on a few hundred words is chance. */
const LEAST_GAIN = 0.005;
const FIRST_CORPUS_WEIGHT = 0.6;
/** The annotations start out weighing this many times all the other words together. Morfessor's default is 1. */
const FIRST_ANNOTATION_SHARE = 10;
const STEPS = { corpusWeight: 1.8, annotationWeight: 2.5 };

/** The weights that are given, and a fair guess at the others. */
export function firstWeights({ counts }: WordCounts, options: TrainingOptions): SupervisionWeights {
  const { corpusWeight = FIRST_CORPUS_WEIGHT, annotationWeight, annotations, dampening } = options;
  const words = sum(counts.map((count) => dampen(count, dampening)));
  return {
    corpusWeight,
    annotationWeight:
      annotationWeight ?? (FIRST_ANNOTATION_SHARE * corpusWeight * words) / annotations!.length,
  };
}

/** Climbs to the weights, of those not given, under which `train` best splits held-out annotations. */
export async function tuneSupervision(
  data: WordCounts,
  options: TrainingOptions,
  train: (options: TrainingOptions & SupervisionWeights) => Promise<Segmenter>,
): Promise<SupervisionWeights> {
  const annotations = new Random(options.seed).shuffle([...options.annotations!]);
  let best = firstWeights(data, options);
  const free = (["annotationWeight", "corpusWeight"] as const).filter(
    (key) => options[key] === undefined && (key !== "corpusWeight" || options.morphTarget === undefined),
  );
  if (annotations.length < LEAST_ANNOTATIONS || free.length === 0) return best;

  const heldOut = annotations.splice(0, Math.ceil(HELD_OUT_SHARE * annotations.length));
  let trials = 0;
  const f1Of = async (weights: SupervisionWeights): Promise<number> => {
    trials++;
    const annotationWeight = weights.annotationWeight / (1 - HELD_OUT_SHARE);
    const segmenter = await train({ ...options, ...weights, annotationWeight, annotations });
    return scoreByType(
      heldOut,
      heldOut.map(({ word }) => segmenter.split(word)),
    ).f1;
  };
  let bestF1 = await f1Of(best);
  for (const key of free) {
    for (const factor of [STEPS[key], 1 / STEPS[key]]) {
      const start = best;
      while (trials < MOST_TRIALS) {
        const next = { ...best, [key]: best[key] * factor };
        const f1 = await f1Of(next);
        if (f1 <= bestF1 + LEAST_GAIN) break;
        [best, bestF1] = [next, f1];
      }
      if (best !== start) break;
    }
  }
  return best;
}
