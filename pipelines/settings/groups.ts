/** The settings that commands share, once for the command line, the library and config files. */
import { z } from "zod";
import { usageError } from "../../src/base/errors.js";
import { TARGETS } from "../../src/lexicon/targets/limits.js";
import { MAX_ORDER } from "../../src/lm/model/vocabulary.js";
import { MARKERS } from "../../src/morphs/markers/styles.js";
import { METHOD_NAMES } from "../../src/morphs/segmenters/methods/index.js";
import { DAMPENINGS } from "../../src/morphs/segmenters/segmenter.js";
import { RUNNERS } from "../../src/system/threads/names.js";
import { TEXT_FORMATS } from "../../src/text/corpus/formats/names.js";
import { DEFAULT_ORDER, TRAINING_DEFAULTS as training } from "./defaults.js";
import type { Settings } from "./parse.js";
import { choice, memorySize, path, shellWords, thresholds, toggle, trainingWeight, whole } from "./values.js";

export const markerSettings = { marker: choice(MARKERS).optional() };

export const profileSettings = { lang: z.string().min(1).optional(), verbatim: toggle };

export const punctuationSettings = { splitPunctuation: z.boolean().optional() };

export const readingSettings = {
  encoding: z.string().optional(),
  format: choice(TEXT_FORMATS).optional(),
  field: z.union([z.string(), z.int().positive()]).transform(String).optional(),
  splitSentences: toggle,
  dedupe: toggle,
  skipBadLines: toggle,
};

export const trainingSettings = {
  method: choice(METHOD_NAMES).default(training.method),
  units: whole(1).optional(),
  minCount: whole(1).default(training.minCount),
  maxWords: whole(1).optional(),
  dampening: choice(DAMPENINGS).default(training.dampening),
  corpusWeight: trainingWeight.optional(),
  annotations: path.optional(),
  annotationsEncoding: z.string().optional(),
  annotationWeight: trainingWeight.optional(),
  continue: path.optional(),
  startFrom: choice(["baseline", "crf"]).optional(),
  perplexityThreshold: trainingWeight.optional(),
  protect: path.optional(),
  forceSplit: z.string().default(training.forceSplit),
  seed: whole(0, 2 ** 31 - 1).default(training.seed),
};

export const modelSettings = {
  order: whole(1, MAX_ORDER).optional(),
  prune: thresholds.default([]),
  size: whole(1).optional(),
  dev: path.optional(),
  vocab: path.optional(),
  graphSafe: z.boolean().optional(),
};

/** For the labels of a CTC model that do not tell these themselves. */
export const labelSettings = {
  blank: z.string().optional(),
  separator: z.string().optional(),
  labelsLang: z.string().optional(),
};

export const lexiconSettings = {
  target: choice(TARGETS).optional(),
  dictionary: path.optional(),
  exceptions: path.optional(),
  phones: path.optional(),
  ...labelSettings,
  probabilities: toggle,
};

// These change how the work is done, never its result.
export const streamingSettings = { memory: memorySize.optional(), threads: whole(1, 1024).optional() };
export const machineSettings = {
  ...streamingSettings,
  tempDir: path.optional(),
  runner: choice(RUNNERS).optional(),
  sbatch: shellWords.optional(),
  jobs: whole(1).optional(),
};

/** The settings whose values name files. */
export const FILE_SETTINGS = [
  "segmenter",
  "annotations",
  "continue",
  "protect",
  "vocab",
  "dev",
  "dictionary",
  "exceptions",
  "phones",
  "test",
  "exclude",
  "domain",
] as const;

export type ModelSettings = Settings<typeof modelSettings>;

export function checkModelSettings({ order = DEFAULT_ORDER, prune, size }: ModelSettings): void {
  if (size !== undefined && prune.length)
    throw usageError("conflicting-options", "'size' and 'prune' are two ways to prune", "Give one of them");
  if (prune.length > order) {
    throw usageError(
      "invalid-option",
      `'prune' has ${prune.length} thresholds for a model of order ${order}`,
      "Give at most one for each order",
    );
  }
}
