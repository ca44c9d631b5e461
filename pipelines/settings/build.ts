/** The settings of a build: a config, the flags over it, and what its target decides. */
import { z } from "zod";
import type { CommonOptions } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { usageError } from "../../src/base/errors.js";
import { definedOnly } from "../../src/base/objects.js";
import { TARGET_BY_NAME } from "../../src/lexicon/targets/index.js";
import { LIMITS } from "../../src/lexicon/targets/limits.js";
import { STOCK_MAX_ORDER } from "../../src/lm/formats/kenlm/header.js";
import type { Marker } from "../../src/morphs/markers/styles.js";
import { readConfig } from "./config.js";
import { DEFAULT_MARKER } from "./defaults.js";
import {
  checkModelSettings,
  lexiconSettings,
  machineSettings,
  markerSettings,
  modelSettings,
  profileSettings,
  punctuationSettings,
  readingSettings,
  trainingSettings,
} from "./groups.js";
import type {
  MachineOptions,
  MarkerOptions,
  ModelOptions,
  ProfileOptions,
  PunctuationOptions,
  ReadingOptions,
  SegmenterOptions,
  TargetOptions,
} from "./options.js";
import { type Settings, parseOptions } from "./parse.js";
import { path, toggle, weightsSetting } from "./values.js";

/** What decides the files of a build, and so goes into its manifest. */
export const RECORDED_SETTINGS = {
  ...profileSettings,
  ...punctuationSettings,
  ...readingSettings,
  segmenter: path.optional(),
  ...trainingSettings,
  ...markerSettings,
  ...modelSettings,
  ...lexiconSettings,
  tagPronunciations: toggle,
  binary: toggle,
  written: z.boolean().optional(),
  test: path.optional(),
  exclude: path.optional(),
  domain: path.optional(),
  weights: weightsSetting,
};
const SETTINGS = { ...RECORDED_SETTINGS, ...machineSettings };

export interface BuildOptions
  extends
    CommonOptions,
    ProfileOptions,
    PunctuationOptions,
    ReadingOptions,
    SegmenterOptions,
    MarkerOptions,
    ModelOptions,
    TargetOptions,
    MachineOptions {
  /** A config file or a preset's name. The other options win over it. Default: none. */
  config?: string;
  /** The path of a segmenter or tokenizer to use. Default: one is trained. */
  segmenter?: string;
  /** With `dictionary`: makes each common pronunciation of a morph a unit of its own. Default: `false`. */
  tagPronunciations?: boolean;
  /** Also writes the model as `lm.bin`, KenLM's probing file. Default: `false`. */
  binary?: boolean;
  /** Also learns capitals, punctuation and the style of numbers, for `restore`. Default: `false`. */
  written?: boolean;
  /** A file of held-out raw text to score. Default: none. */
  test?: string;
  /** A file of sentences, such as those of a test set. Lines of the corpus that have one are left out. Default: none. */
  exclude?: string;
  /** Raw text of the domain that the model is for. The corpus is then chosen and weighed to suit it. It needs `size`. Default: none. */
  domain?: string;
  /** One for each corpus, to mix their models by. It needs `size`. Default: the corpora are one text. */
  weights?: number[] | string;
}
export type BuildSettings = Settings<typeof SETTINGS> & { marker: Marker };

export async function parseBuildOptions({ config, ...options }: BuildOptions): Promise<BuildSettings> {
  const given = definedOnly(options);
  const idle = Object.keys(trainingSettings).find(
    (key) => key in given && !["units", "minCount", "maxWords", "protect"].includes(key),
  );
  if (options.segmenter !== undefined && idle) {
    throw usageError(
      "conflicting-options",
      `'${idle}' has no effect with 'segmenter', which is trained already`,
      "Drop one of them",
    );
  }
  const stored = config === undefined ? {} : await readConfig(config, SETTINGS);
  // A flag for one way to prune replaces the config's other way.
  if (given.size !== undefined) delete stored.prune;
  if (given.prune !== undefined) delete stored.size;
  const settings = parseOptions(SETTINGS, { ...stored, ...given });
  if (settings.tagPronunciations && settings.dictionary === undefined)
    throw usageError("missing-option", "'tagPronunciations' needs 'dictionary'", "Give one");
  const fitted = {
    ...settings,
    marker: settings.marker ?? DEFAULT_MARKER,
    ...fitToTarget(settings, given.method ?? stored.method),
  };
  // A grown model's order is free, but the binary is for KenLM.
  if (fitted.binary && fitted.size !== undefined) fitted.order ??= STOCK_MAX_ORDER;
  checkModelSettings(fitted);
  const mixing = (["domain", "weights"] as const).find((key) => fitted[key] !== undefined);
  if (mixing && fitted.size === undefined)
    throw usageError(
      "missing-option",
      `'${mixing}' needs 'size'`,
      "Give the number of n-grams, such as 'size' 2M",
    );
  return fitted;
}

/** A target fills in what is not given, and refuses what its recognizer cannot use. */
function fitToTarget(settings: Settings<typeof SETTINGS>, givenMethod: unknown): Partial<BuildSettings> {
  const { target: name, size } = settings;
  if (name === undefined) return {};
  const { markers, order: usualOrder, mostUsefulOrder, method } = TARGET_BY_NAME[name];
  const { maxOrder, usesKenlm, usesGraph } = LIMITS[name];
  const { marker = markers[0] } = settings;
  const order =
    settings.order ??
    (size === undefined ? usualOrder : (mostUsefulOrder ?? (maxOrder < Infinity ? maxOrder : undefined)));
  if (!markers.includes(marker))
    throw usageError(
      "conflicting-options",
      `${name} cannot use 'marker' ${marker}`,
      `Give one of ${markers.join(", ")}`,
    );
  if (order !== undefined && (order > maxOrder || (usesKenlm && order < 2))) {
    throw usageError(
      "conflicting-options",
      `${name} cannot load a model of order ${order}`,
      `Give an 'order' from 2 to ${maxOrder}`,
    );
  }
  if (method && (settings.segmenter !== undefined || (givenMethod ?? method.name) !== method.name)) {
    throw usageError("conflicting-options", method.because, "Drop 'method' and 'segmenter'");
  }
  if (method)
    settings.onNote?.(note("method-chosen", method.because, "Choose another 'target' for another method"));
  return {
    marker,
    order,
    method: method?.name ?? settings.method,
    graphSafe: usesGraph ?? settings.graphSafe,
  };
}
