/** The settings of reading lattices, and of the search over CTC output. */
import { DECODING_DEFAULTS } from "./defaults.js";
import { labelSettings, markerSettings, readingSettings } from "./groups.js";
import { between, path, positive, whole } from "./values.js";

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
