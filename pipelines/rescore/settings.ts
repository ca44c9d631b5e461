import { z } from "zod";
import type { Blame, Weights } from "../../src/recognize/transcripts/rescore.js";
import { RESCORED_FORMATS } from "../../src/recognize/transcripts/write.js";
import { latticeSettings } from "../settings/decoding.js";
import { markerSettings } from "../settings/groups.js";
import type { Settings } from "../settings/parse.js";
import { scoringSettings } from "../settings/scoring.js";
import { anyNumber, choice, path, whole } from "../settings/values.js";

export const FOR_LATTICES = {
  ...latticeSettings,
  firstPass: path.optional(),
  consensus: z.boolean().optional(),
};

export const WEIGHT_SETTINGS = { lmWeight: anyNumber.optional(), insertionPenalty: anyNumber.optional() };

export const RESCORE_SETTINGS = {
  ...markerSettings,
  ...scoringSettings,
  ...WEIGHT_SETTINGS,
  ref: path.optional(),
  format: choice(RESCORED_FORMATS).optional(),
  nbest: whole(1, 20_000).optional(),
  listSize: whole(1).optional(),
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
