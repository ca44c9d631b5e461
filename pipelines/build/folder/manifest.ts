/** The files of a build folder, and the settings that its manifest records. */

import { z } from "zod";
import { usageError } from "../../../src/base/errors.js";
import { checkVersion, validate } from "../../../src/base/json.js";
import { TARGETS } from "../../../src/lexicon/targets/limits.js";
import { type JoinedMarker, MARKERS } from "../../../src/morphs/markers/styles.js";

export const FILES = {
  segmenter: "segmenter.json",
  lm: "lm.arpa",
  binary: "lm.bin",
  lexicon: "lexicon.txt",
  manifest: "manifest.json",
  words: "words.txt",
  report: "report.html",
  names: "names.txt",
  written: "written.json",
  weightedLexicon: "lexiconp.txt",
};

export const MANIFEST_FORMAT = "morphlm-build";
export const MANIFEST_VERSION = 1;

const manifestSchema = z.object({
  format: z.literal(MANIFEST_FORMAT),
  version: z.literal(MANIFEST_VERSION),
  // The settings that later commands go by.
  settings: z.object({
    marker: z.enum(MARKERS),
    target: z.enum(TARGETS).optional(),
    dictionary: z.string().optional(),
    phones: z.string().optional(),
    probabilities: z.boolean().optional(),
    binary: z.boolean().optional(),
    written: z.boolean().optional(),
    graphSafe: z.boolean().optional(),
  }),
});

export type StoredSettings = z.infer<typeof manifestSchema>["settings"];

/** A `marker` from the caller must be the build's own. */
export function settingsOfManifest(content: unknown, file: string, marker?: JoinedMarker): StoredSettings {
  checkVersion(content, MANIFEST_VERSION, file);
  const { settings } = validate(manifestSchema, content, file, "The manifest is damaged: build again");
  if (marker === undefined || marker === settings.marker) return settings;
  throw usageError(
    "conflicting-options",
    `${file} records 'marker' ${settings.marker}, not ${marker}`,
    "Drop 'marker'",
  );
}
