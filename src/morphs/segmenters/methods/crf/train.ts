import { Meter } from "../../../../base/control.js";
import { range } from "../../../../base/math/arrays.js";
import { Random } from "../../../../base/math/random.js";
import { cutAt, cutsOf } from "../../cuts.js";
import type { TrainingOptions } from "../../segmenter.js";
import type { Annotation } from "../../training/annotations.js";
import { scoreByType } from "../../training/boundary-score.js";
import { Chain, type Example, LABELS, PAIRS, fitChain, labelsOf } from "./chain.js";
import { Features } from "./features.js";
import type { Signals } from "./signals.js";

export interface CrfSettings {
  /** The longest substring. */
  window: number;
  variance: number;
  /** A cut is made where its probability is over this. */
  threshold: number;
}

const WINDOWS = [4, 7];
const VARIANCES = [1, 5];
const THRESHOLDS = [0.5, 0.45, 0.4, 0.35, 0.3];
const FOLDS = 5;
const MOST_WORDS_TO_TUNE_ON = 1500;
const UNTUNED: CrfSettings = { window: 4, variance: 5, threshold: 0.5 };

export class CrfTrainer {
  private readonly meter: Meter;

  constructor(
    private readonly signals: Signals,
    private readonly options: TrainingOptions,
  ) {
    this.meter = new Meter(options, "training the CRF", "steps");
  }

  /** Picks the settings by cross-validation. */
  async tune(): Promise<CrfSettings & { f1?: number }> {
    const words = new Random(this.options.seed)
      .shuffle([...this.options.annotations!])
      .slice(0, MOST_WORDS_TO_TUNE_ON);
    let best: CrfSettings & { f1?: number } = UNTUNED;
    for (const window of words.length < 2 * FOLDS ? [] : WINDOWS) {
      const features = new Features(window);
      const examples = this.examplesOf(words, features);
      const probabilities = VARIANCES.map((): number[][] => []);
      for (const fold of range(FOLDS)) {
        // Each variance starts from the weights of the one before.
        const weights = new Float64Array(PAIRS + LABELS * features.size);
        for (const [index, variance] of VARIANCES.entries()) {
          await fitChain(
            examples.filter((_, at) => at % FOLDS !== fold),
            weights,
            variance,
            () => this.meter.pause(1),
          );
          const chain = new Chain(weights);
          for (let at = fold; at < words.length; at += FOLDS)
            probabilities[index][at] = chain.cutProbabilities(examples[at].features);
        }
      }
      VARIANCES.forEach((variance, index) => {
        for (const threshold of THRESHOLDS) {
          const splits = words.map(({ word }, at) =>
            splitAbove(word, this.options.spelling.edges(word), probabilities[index][at], threshold),
          );
          const { f1 } = scoreByType(words, splits);
          if (f1 > (best.f1 ?? 0)) best = { window, variance, threshold, f1 };
        }
      });
    }
    return best;
  }

  async train({ window, variance }: CrfSettings): Promise<{ features: Features; weights: Float64Array }> {
    const features = new Features(window);
    const examples = this.examplesOf(this.options.annotations!, features);
    const weights = new Float64Array(PAIRS + LABELS * features.size);
    await fitChain(examples, weights, variance, () => this.meter.pause(1));
    return { features, weights };
  }

  private examplesOf(words: Annotation[], features: Features): Example[] {
    return words.map(({ word, analyses }) => {
      const edges = this.options.spelling.edges(word);
      const distinct = new Map(
        analyses.map((morphs) => [morphs.join(" "), new Set([0, ...cutsOf(morphs), word.length])]),
      );
      return {
        features: features.of(word, edges, this.signals.at(word, edges.slice(1, -1)), true),
        labellings: Array.from(distinct.values(), (cuts) => labelsOf(edges.map((edge) => cuts.has(edge)))),
      };
    });
  }
}

export function splitAbove(
  word: string,
  edges: number[],
  probabilities: number[],
  threshold: number,
): string[] {
  return cutAt(
    word,
    edges.slice(1, -1).filter((_, at) => probabilities[at] > threshold),
  );
}
