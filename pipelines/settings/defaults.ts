/** The defaults and choices that the help shows. They stand apart from the schemas, so that it need not load those. */
import { STRUCTURES } from "../../src/lm/formats/kenlm/names.js";
import { USUAL_WEIGHT } from "../../src/recognize/transcripts/recognizer-weights.js";

export const DEFAULT_MARKER = "w";
export const DEFAULT_VOCABULARY_SIZE = 60_000;
/** For a method that has no lexicon of its own. */
export const DEFAULT_UNBOUNDED_UNITS = 25_000;
export const DEFAULT_NAME_SHARE = 0.3;
export const COMPARE_DEFAULTS = {
  method: "baseline",
  units: "4k,auto,30k",
  dampening: "ones,log,none",
  marker: "w,right",
  size: "1M",
};
export const MODEL_FORMATS = ["arpa", ...STRUCTURES, "fst"] as const;
export const SEGMENTER_FORMATS = ["sentencepiece", "tokenizers", "morfessor"] as const;
export const DEFAULT_ORDER = 6;
export const DEFAULT_MAX_WORDS = 100_000;

export const TRAINING_DEFAULTS = {
  method: "baseline",
  minCount: 1,
  dampening: "ones",
  forceSplit: "-",
  seed: 1,
} as const;

/** These suit both wav2vec2's output for real English speech and simulated Finnish. */
export const DECODING_DEFAULTS = {
  lmWeight: 0.5,
  insertionPenalty: -1,
  beam: 16,
  confidenceTemperature: 1.4,
  confidenceBias: -0.2,
  /** That of wav2vec2 and MMS. */
  frameShift: 0.02,
  /** With `--format nbest`. */
  nbest: 10,
};

/** For Whisper. A letter's bonus is about what a letter of unseen text costs. */
export const FUSION_DEFAULTS = { lmWeight: 0.25, letterBonus: 1.8 };

/** The weight of the model in `rescore`, by the format of the lists. Kaldi and PocketSphinx leave their acoustic scores unscaled. */
export const RESCORING_WEIGHTS = { kaldi: USUAL_WEIGHT, pocketsphinx: 5, moses: DECODING_DEFAULTS.lmWeight };

export const LATTICE_DEFAULTS = {
  /** Where the lattice names none. */
  lmWeight: USUAL_WEIGHT,
  /** In the language model's natural logarithms. */
  beam: 10,
  /** Wider, since the first pass's model is the worse guide. */
  joiningBeam: 14,
  /** A lattice of no more links is pruned only if a beam is given. */
  fewLinks: 500,
  frameShift: 0.01,
  nbest: DECODING_DEFAULTS.nbest,
};
export const DEFAULT_CONFUSIONS = 5;
