import { PairIndex } from "../../base/math/pair-index.js";
import { type LanguageModel, NO_HISTORY, Step } from "../../lm/model/language-model.js";
import { END_ID, START_ID } from "../../lm/model/vocabulary.js";
import type { LinkScorer } from "./expand.js";

/** `units` has the model's units for each label, and `opening` those that start a sentence. */
export class ModelScorer implements LinkScorer {
  state = NO_HISTORY;
  private readonly step = new Step();

  constructor(
    private readonly model: LanguageModel,
    private readonly units: number[][],
    private readonly opening: number[] = [],
  ) {}

  start(): number {
    this.through(NO_HISTORY, [START_ID]);
    return this.through(this.state, this.opening);
  }

  advance(state: number, label: number): number {
    return this.through(state, this.units[label]);
  }

  end(state: number): number {
    return this.through(state, [END_ID]);
  }

  private through(state: number, units: number[]): number {
    const { model, step } = this;
    let logProb = 0;
    for (const unit of units) {
      model.advance(state, unit, step);
      logProb += step.logProb;
      state = step.state;
    }
    this.state = state;
    return Math.LN10 * logProb;
  }
}

/** One model's score less another's, which takes the first pass's model out of Kaldi's graph costs. */
export class DifferenceScorer implements LinkScorer {
  state = 0;
  private readonly pairs = new PairIndex();

  constructor(
    private readonly added: LinkScorer,
    private readonly taken: LinkScorer,
  ) {}

  start(): number {
    return this.settled(this.added.start() - this.taken.start());
  }

  advance(state: number, label: number): number {
    return this.settled(
      this.added.advance(this.pairs.first(state), label) -
        this.taken.advance(this.pairs.second(state), label),
    );
  }

  end(state: number): number {
    return this.settled(this.added.end(this.pairs.first(state)) - this.taken.end(this.pairs.second(state)));
  }

  private settled(score: number): number {
    this.state = this.pairs.add(this.added.state, this.taken.state);
    return score;
  }
}
