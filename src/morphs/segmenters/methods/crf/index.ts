import { note } from "../../../../base/diagnostics.js";
import { range } from "../../../../base/math/arrays.js";
import type { OwnMethod, TrainingOptions, WordCounts } from "../../segmenter.js";
import { baseline } from "../baseline/index.js";
import { LABELS, PAIRS } from "./chain.js";
import { Features } from "./features.js";
import { CrfSegmenter } from "./segmenter.js";
import { Signals, type Unlabelled } from "./signals.js";
import { type CrfSettings, CrfTrainer } from "./train.js";

export interface CrfModel extends CrfSettings, Unlabelled {
  pairs: number[];
  /** Weights in thousandths, for B, M, E and S. */
  features: [name: string, weights: number[]][];
}

/** One Morfessor finds stems, and the other affixes too. */
const CORPUS_WEIGHTS = [1.5, 0.3];
const MORFESSOR_WORDS = 100_000;
const SCALE = 1000;
/** Weights this small change no split, and most features have no others. */
const LEAST_WEIGHT = 3;

/** The semi-supervised CRF of Ruokolainen et al. (2013, 2014), trained by likelihood. */
export const crf: OwnMethod<CrfModel> = {
  vocabulary: "unbounded",
  takes: ["annotations"],
  needsAnnotations: true,
  isSlow: true,

  async train(data, options) {
    const unlabelled = await learnUnlabelled(data, options);
    const trainer = new CrfTrainer(new Signals(unlabelled, options.spelling), options);
    const { f1, ...settings } = await trainer.tune();
    if (f1 !== undefined)
      options.onNote?.(
        note(
          "cross-validation",
          `In cross-validation on the annotations, the boundary F1 is ${(100 * f1).toFixed(1)}`,
          "More annotated words raise it",
        ),
      );
    const { features, weights } = await trainer.train(settings);
    const rounded = (start: number, count: number): number[] =>
      Array.from(weights.subarray(start, start + count), (weight) => Math.round(SCALE * weight) + 0);
    const rows = range(features.size)
      .map((id): CrfModel["features"][number] => [features.nameOf(id), rounded(PAIRS + LABELS * id, LABELS)])
      .filter(([, row]) => row.some((weight) => Math.abs(weight) >= LEAST_WEIGHT));
    return { model: { ...settings, pairs: rounded(0, PAIRS), features: rows, ...unlabelled } };
  },

  schema: (z) =>
    z.object({
      window: z.int().positive(),
      variance: z.number(),
      threshold: z.number(),
      pairs: z.array(z.number()).length(PAIRS),
      features: z.array(z.tuple([z.string(), z.array(z.number()).length(LABELS)])),
      wordsByLevel: z.array(z.string()),
      morfessors: z.array(baseline.schema(z)),
    }),

  load(model, spelling) {
    const features = new Features(model.window);
    const ids = model.features.map(([name]) => features.add(name));
    const weights = new Float64Array(PAIRS + LABELS * features.size);
    weights.set(model.pairs);
    ids.forEach((id, row) => weights.set(model.features[row][1], PAIRS + LABELS * id));
    return new CrfSegmenter(
      features,
      weights.map((weight) => weight / SCALE),
      new Signals(model, spelling),
      spelling,
      model.threshold,
    );
  },
};

async function learnUnlabelled({ words, counts }: WordCounts, options: TrainingOptions): Promise<Unlabelled> {
  const levels: string[][] = [];
  words.forEach((word, at) => (levels[Math.floor(Math.log2(counts[at]))] ??= []).push(word));
  const common = { words: words.slice(0, MORFESSOR_WORDS), counts: counts.slice(0, MORFESSOR_WORDS) };
  const morfessors = [];
  for (const corpusWeight of CORPUS_WEIGHTS) {
    morfessors.push(
      (
        await baseline.train(common, {
          ...options,
          corpusWeight,
          annotations: undefined,
          morphTarget: undefined,
        })
      ).model,
    );
  }
  return { wordsByLevel: Array.from(levels, (group = []) => group.join(" ")), morfessors };
}
