/** A loaded model's scorer of text as it grows. */
import { kindOf } from "../../src/base/arguments.js";
import { utf8Of } from "../../src/base/bytes.js";
import type { CommonOptions, Control } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import type { LanguageModel } from "../../src/lm/model/language-model.js";
import { unitTableOf } from "../../src/lm/model/vocabulary.js";
import { Booster } from "../../src/lm/prefix/boost.js";
import { ByteScorer, type TextState, WrittenTextModel } from "../../src/lm/prefix/byte-scorer.js";
import { chooseFolding } from "../../src/lm/prefix/folding.js";
import { meaningsOf, spellingsOf } from "../../src/lm/prefix/spellings.js";
import { boostsOf, type Term } from "../../src/lm/prefix/terms.js";
import { detectMarker, Marking } from "../../src/morphs/markers/mark.js";
import { UNMARKED } from "../../src/morphs/markers/styles.js";
import { fusionSettings } from "../settings/decoding.js";
import type { Numeric } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import type { Terms } from "./decoder-types.js";
import { type OpenModel, terms, termsOf } from "./decoding.js";

export interface ScorerOptions extends CommonOptions {
  /** The weight of the language model's natural logarithm. Default: 1. */
  lmWeight?: Numeric;
  /** Is added to that logarithm for each letter, so that a longer text need not lose. Default: 0. */
  letterBonus?: Numeric;
  /** The terms to favour. Default: none. */
  boost?: Terms;
  /** What each boosted term adds to the score, in natural logarithms. Default: 8 for up to 100 terms, falling to 3 for 2,000. */
  boostWeight?: Numeric;
  /** Takes each boosted term for a base form, and favours its inflected forms too. Default: `false`. */
  inflect?: boolean;
}

/** A text so far. It never changes, so any number of hypotheses can go on from it. */
export interface ScorerState {
  /** The sum of the changes that led here. */
  readonly score: number;
}

/** Scores written text as it grows, in natural logarithms. The changes add up to one score, however the text is cut. */
export interface Scorer {
  /** The empty text, at the start of a sentence. */
  start(): ScorerState;
  /** Adds text, or bytes of UTF-8, which may stop inside a character. */
  extend(state: ScorerState, text: string | Uint8Array): { state: ScorerState; change: number };
  /** The last change, for ending the text. With `eos: false` its sentence may go on. */
  finish(state: ScorerState, options?: { eos?: boolean }): number;
}

const SCORER_SETTINGS = { ...fusionSettings, boost: terms.optional() };
/** Written text has both cases, and may have Turkish letters. */
const WRITTEN_LETTERS = ["a", "A", "ı"];

const writtenModels = new WeakMap<LanguageModel, WrittenTextModel>();

export function byteScorerOf(
  opened: OpenModel,
  terms: Term[],
  settings: Control & { boostWeight?: number; inflect?: boolean },
): ByteScorer {
  if (!writtenModels.has(opened.model)) writtenModels.set(opened.model, writtenModelOf(opened));
  const model = writtenModels.get(opened.model)!;
  const writing = { folding: model.folding, characters: { has: () => true }, normalizer: opened.normalizer };
  const { boosts, doubts } = boostsOf(terms, settings, writing);
  for (const doubt of doubts) settings.onNote?.(doubt);
  return new ByteScorer(model, boosts.length > 0 ? new Booster(boosts) : undefined);
}

function writtenModelOf({ model, marker, normalizer }: OpenModel): WrittenTextModel {
  const units = unitTableOf(model.units).texts();
  const meanings = meaningsOf(units, new Marking(marker ?? detectMarker(units) ?? UNMARKED));
  const morphs = meanings.morphs.flatMap((unit) => unit?.morph ?? []);
  const folding = chooseFolding(morphs, WRITTEN_LETTERS, normalizer?.profile.locale);
  return new WrittenTextModel(model, spellingsOf(model, meanings, folding), folding);
}

export function scorerInMemory(opened: OpenModel, options: ScorerOptions = {}): Scorer {
  const settings = parseOptions(SCORER_SETTINGS, options);
  const { lmWeight = 1, letterBonus = 0 } = settings;
  const weights = { lmWeight, letterBonus };
  const scorer = byteScorerOf(opened, termsOf(settings.boost ?? []), settings);

  // Each scorer has a class of its own, so that it takes no state of another model.
  class State implements ScorerState {
    readonly #text: TextState;
    readonly score: number;

    constructor(text: TextState) {
      this.#text = text;
      this.score = scorer.scoreOf(text, weights);
    }

    static textOf(state: ScorerState): TextState {
      if (state instanceof State) return state.#text;
      throw usageError(
        "invalid-argument",
        "the state is not one of this scorer's",
        'Give what "start" returned, or the field "state" of what "extend" returned',
      );
    }
  }

  const start = new State(scorer.start);
  return {
    start: () => start,
    extend(before, text) {
      const state = new State(scorer.extend(State.textOf(before), bytesOf(text)));
      return { state, change: state.score - before.score };
    },
    finish: (state, { eos = true } = {}) =>
      scorer.finalScoreOf(State.textOf(state), weights, eos) - state.score,
  };
}

function bytesOf(text: string | Uint8Array): Uint8Array {
  if (typeof text === "string") return utf8Of(text);
  if (ArrayBuffer.isView(text) && text.BYTES_PER_ELEMENT === 1) return text;
  throw usageError("invalid-argument", `the text to add is ${kindOf(text)}`, "Give a string or a Uint8Array");
}
