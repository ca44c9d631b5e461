/** The settings of the search over CTC output. The defaults were chosen on simulated Finnish dev sets. */
import { labelSettings, markerSettings, readingSettings } from "./groups.js";
import { between, path, positive, whole } from "./values.js";

export const DECODING_DEFAULTS = {
  lmWeight: 0.5,
  insertionPenalty: -1,
  beam: 16,
  boostWeight: 6,
  /** That of wav2vec2 and MMS. */
  frameShift: 0.02,
  /** With `--format nbest`. */
  nbest: 10,
};

/** The weight of the model in `rescore`, by the format of the lists. Kaldi and PocketSphinx leave their acoustic scores unscaled. */
export const RESCORING_WEIGHTS = { kaldi: 15, pocketsphinx: 5, moses: DECODING_DEFAULTS.lmWeight };

export const LATTICE_DEFAULTS = {
  /** Where the lattice names none. */
  lmWeight: RESCORING_WEIGHTS.kaldi,
  /** In the language model's natural logarithms. */
  beam: 10,
  /** Wider, since the first pass's model is the worse guide. */
  joiningBeam: 14,
  /** A lattice of no more links is pruned only if a beam is given. */
  fewLinks: 500,
  frameShift: 0.01,
  nbest: DECODING_DEFAULTS.nbest,
};

export const latticeSettings = {
  words: path.optional(),
  frameShift: positive.optional(),
  beam: positive.optional(),
};

export const decodingSettings = {
  ...markerSettings,
  lmWeight: between(0, 100).optional(),
  insertionPenalty: between(-100, 100).optional(),
  beam: whole(1, 1e9).default(DECODING_DEFAULTS.beam),
  nbest: whole(1, 1000).optional(),
  boostWeight: between(-100, 100).default(DECODING_DEFAULTS.boostWeight),
  frameShift: positive.default(DECODING_DEFAULTS.frameShift),
  ...labelSettings,
  encoding: readingSettings.encoding,
};
