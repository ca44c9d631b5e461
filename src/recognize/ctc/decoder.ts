/** A language model and a CTC model's labels, ready for any number of utterances and streams at once. */
import type { LanguageModel } from "../../lm/model/language-model.js";
import { type Boost, Booster } from "../../lm/prefix/boost.js";
import { CachedModel } from "../../lm/prefix/cached-model.js";
import type { DecoderPlan } from "./plan.js";
import { type DecodeSettings, Recognition } from "./recognition.js";
import type { SearchSpace } from "./search.js";

export class Decoder {
  private readonly space: SearchSpace;
  private readonly boosters = new WeakMap<readonly Boost[], Booster>();

  constructor(model: LanguageModel, { alphabet, spellings }: DecoderPlan) {
    this.space = { model: new CachedModel(model), spellings, alphabet };
  }

  /** `file` is where the frames will come from. */
  start(settings: DecodeSettings, boosts: readonly Boost[], file?: string): Recognition {
    if (boosts.length > 0 && !this.boosters.has(boosts)) this.boosters.set(boosts, new Booster(boosts));
    return new Recognition(this.space, settings, this.boosters.get(boosts), file);
  }
}
