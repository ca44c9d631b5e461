/** The settings of reading lattices, of the search over CTC output, and of fusion. */
import { z } from "zod";
import { MOST_BONUS } from "../../src/lm/prefix/terms.js";
import { labelSettings, markerSettings, readingSettings } from "./groups.js";
import { between, path, positive, whole } from "./values.js";

export const latticeSettings = {
  words: path.optional(),
  frameShift: positive.optional(),
  beam: positive.optional(),
};

/** None has a default here, since each call to a loaded decoder may give its own. */
export const searchSettings = {
  lmWeight: between(0, 100).optional(),
  insertionPenalty: between(-100, 100).optional(),
  beam: whole(1, 1e9).optional(),
  nbest: whole(1, 1000).optional(),
  boostWeight: between(-MOST_BONUS, MOST_BONUS).optional(),
  inflect: z.boolean().optional(),
  frameShift: positive.optional(),
  confidenceTemperature: between(0.01, 1000).optional(),
  confidenceBias: between(-100, 100).optional(),
};

export const fusionSettings = {
  lmWeight: searchSettings.lmWeight,
  letterBonus: between(-100, 100).optional(),
  boostWeight: searchSettings.boostWeight,
  inflect: searchSettings.inflect,
};

export const decodingSettings = {
  ...markerSettings,
  ...searchSettings,
  ...labelSettings,
  encoding: readingSettings.encoding,
};
