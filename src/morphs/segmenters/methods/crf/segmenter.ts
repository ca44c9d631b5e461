import type { Spelling } from "../../../../text/normalize/spelling.js";
import type { Segmenter } from "../../segmenter.js";
import { Chain, LABELS, scoreFeatures } from "./chain.js";
import type { Features } from "./features.js";
import type { Signals } from "./signals.js";
import { splitAbove } from "./train.js";

const MOST_CONTEXTS = 20_000;

/** A trained CRF at work. Most features are a signal times a few letters, so their weights are summed once for those letters. */
export class CrfSegmenter implements Segmenter {
  private readonly chain: Chain;
  /** By the letters around a cut: what each signal gives each label. */
  private readonly contexts = new Map<string, Float64Array>();

  constructor(
    private readonly features: Features,
    private readonly weights: Float64Array,
    private readonly signals: Signals,
    private readonly spelling: Spelling,
    private readonly threshold: number,
  ) {
    this.chain = new Chain(weights);
  }

  split(word: string): string[] {
    const edges = this.spelling.edges(word);
    const probabilities = this.chain.cutProbabilities(this.features.of(word, edges, [], false), (scores) =>
      this.addSignals(word, edges.slice(1, -1), scores),
    );
    return splitAbove(word, edges, probabilities, this.threshold);
  }

  private addSignals(word: string, cuts: number[], scores: Float64Array): void {
    this.signals.at(word, cuts).forEach((values, at) => {
      const weights = this.weightsAt(word, cuts[at], values.length);
      for (let label = 0; label < LABELS; label++) {
        let score = 0;
        for (let signal = 0; signal < values.length; signal++)
          score += values[signal] * weights[LABELS * signal + label];
        scores[LABELS * (at + 1) + label] += score;
      }
    });
  }

  private weightsAt(word: string, cut: number, signals: number): Float64Array {
    const context = this.features.contextOf(word, cut);
    let weights = this.contexts.get(context);
    if (weights) return weights;
    if (this.contexts.size === MOST_CONTEXTS) this.contexts.clear();
    this.contexts.set(context, (weights = new Float64Array(LABELS * signals)));
    scoreFeatures(this.features.ofSignals(word, cut, signals), this.weights, weights);
    return weights;
  }
}
