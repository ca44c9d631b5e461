import { z } from "zod";
import type { Blame, Weights } from "../../src/hypotheses/rescore.js";
import { HYPOTHESIS_FORMATS } from "../../src/hypotheses/write.js";
import { latticeSettings } from "./decoding.js";
import { markerSettings } from "./groups.js";
import { scoringSettings } from "./scoring.js";
import type { Settings } from "./settle.js";
import { anyNumber, choice, path, whole } from "./values.js";

export const FOR_LATTICES = {
  ...latticeSettings,
  firstPass: path.optional(),
  format: choice(HYPOTHESIS_FORMATS).optional(),
  nbest: whole(1, 20_000).optional(),
  consensus: z.boolean().optional(),
};

export const RESCORE_SETTINGS = {
  ...markerSettings,
  ...scoringSettings,
  lmWeight: anyNumber.optional(),
  insertionPenalty: anyNumber.optional(),
  ref: path.optional(),
  ...FOR_LATTICES,
};
export type RescoreSettings = Settings<typeof RESCORE_SETTINGS>;

export interface RescoreSummary extends Weights {
  utterances: number;
  /** How many got another hypothesis than in the first pass. */
  changed: number;
  // With references only.
  werBefore?: number;
  wer?: number;
  /** If the best hypothesis of each list had been picked. */
  oracleWer?: number;
  /** For each wrong utterance whose reference has scores. */
  blame?: Record<string, Blame>;
  /** With `regions`: the stretches of errors by their blame, the references' letters, and the errors of the closest paths. */
  regions?: Record<Blame, { regions: number; letterErrors: number }> & {
    letters: number;
    letterErrorsOutside: number;
  };
}
