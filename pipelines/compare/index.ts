import { join, resolve } from "node:path";
import { z } from "zod";
import { expectString } from "../../src/base/arguments.js";
import type { CommonOptions } from "../../src/base/control.js";
import { inputError, MorphlmError } from "../../src/base/errors.js";
import { formatJson } from "../../src/base/json.js";
import { sum } from "../../src/base/math/arrays.js";
import { comparisonPage } from "../../src/evaluate/report/comparison.js";
import type { Ranked } from "../../src/evaluate/report/ranking.js";
import type { Perplexity } from "../../src/lm/scoring/perplexity.js";
import { segmentCorpus } from "../../src/lm/train/counting/encode-text.js";
import { type Marker, MARKERS } from "../../src/morphs/markers/styles.js";
import { loadMethod, METHOD_NAMES } from "../../src/morphs/segmenters/methods/index.js";
import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import { DAMPENINGS } from "../../src/morphs/segmenters/segmenter.js";
import { countWords } from "../../src/morphs/segmenters/training/count-words.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import { withFolder } from "../../src/system/io/lock.js";
import { singleInput, type Source } from "../../src/system/io/source.js";
import { Workspace } from "../../src/system/workspace/workspace.js";
import type { Shard } from "../../src/text/corpus/shard.js";
import { spoolCorpus } from "../../src/text/corpus/sharding.js";
import { type Corpus, openCorpus } from "../../src/text/corpus/stream.js";
import { isProfileFile, loadProfile } from "../../src/text/normalize/profile-file.js";
import { writeIntoFolder } from "../build/folder/keep.js";
import { type BuildOptions, parseBuildOptions } from "../settings/build.js";
import { COMPARE_DEFAULTS, DEFAULT_MAX_WORDS } from "../settings/defaults.js";
import {
  machineSettings,
  modelSettings,
  profileSettings,
  punctuationSettings,
  readingSettings,
  trainingSettings,
} from "../settings/groups.js";
import type {
  MachineOptions,
  Numeric,
  ProfileOptions,
  PunctuationOptions,
  ReadingOptions,
} from "../settings/options.js";
import { parseOptions, pick, type Settings } from "../settings/parse.js";
import { choice, listOf, path, whole } from "../settings/values.js";
import { summarizeCorpus } from "../steps/corpus-summary.js";
import { estimateModel } from "../steps/estimate-model.js";
import { openSegmenter } from "../steps/open-segmenter.js";
import { scoreCorpus } from "../steps/score-corpus.js";
import { SegmenterTrainer } from "../steps/segmenter-trainer.js";
import { validatePaths } from "../steps/validate-paths.js";
import { sampleCorpus } from "./sample-corpus.js";

const SETTINGS = {
  ...profileSettings,
  ...punctuationSettings,
  ...readingSettings,
  ...machineSettings,
  method: listOf(choice(METHOD_NAMES)).prefault(COMPARE_DEFAULTS.method),
  units: listOf(
    z.union([z.literal("auto"), whole(1)], 'expected counts or "auto", separated by commas'),
  ).prefault(COMPARE_DEFAULTS.units),
  dampening: listOf(choice(DAMPENINGS)).prefault(COMPARE_DEFAULTS.dampening),
  marker: listOf(choice(MARKERS)).prefault(COMPARE_DEFAULTS.marker),
  segmenter: listOf(path).default([]),
  annotations: trainingSettings.annotations,
  size: whole(1).prefault(COMPARE_DEFAULTS.size),
  order: modelSettings.order,
  sample: whole(1).optional(),
  dev: path.optional(),
  test: path.optional(),
};
export interface CompareOptions
  extends CommonOptions, ProfileOptions, PunctuationOptions, ReadingOptions, MachineOptions {
  /** The methods to try. As text, each list is separated by commas. Default: `"baseline"`. */
  method?: (typeof METHOD_NAMES)[number][] | string;
  /** The numbers of morphs to try, where `"auto"` leaves it to the method. Default: `"4k,auto,30k"`. */
  units?: Numeric[] | string;
  /** The dampenings to try. Default: `"ones,log,none"`. */
  dampening?: ("ones" | "log" | "none")[] | string;
  /** The markers to try. Default: `"w,right"`. */
  marker?: Marker[] | string;
  /** The paths of trained segmenters to try as well. Default: none. */
  segmenter?: string[] | string;
  /** A file of words with their right splits, for the methods that take them. Default: none. */
  annotations?: string;
  /** The n-grams of each model. Default: 1,000,000. */
  size?: Numeric;
  /** The longest n-gram, in tokens. Default: no limit. */
  order?: Numeric;
  /** Trains on about this many lines. Default: all. */
  sample?: Numeric;
  /** A file of held-out raw text to rank by. Default: a part of the corpus. */
  dev?: string;
  /** A file of held-out raw text to score. Default: none. */
  test?: string;
}
type CompareSettings = Settings<typeof SETTINGS>;

/** The options of `build` that make a candidate. */
type Config = Omit<BuildOptions, "onNote"> & { onNote?(message: string): void };

export interface CompareSummary {
  /** The best first. `config` is what `build` needs to make it. */
  candidates: (Ranked & { config: Config })[];
  files: string[];
}

const FILES = { plot: "plot.html", config: "config.json" };
/** Rates of unknown words that differ by less count as the same. */
const UNKNOWN_TOLERANCE = 0.001;

/** Builds models of one size with different units, ranks them by held-out bits per word, and saves the winner's config in `folder`. */
export async function compare(
  text: Source | Source[],
  folder: string,
  options: CompareOptions = {},
): Promise<CompareSummary> {
  const settings = parseOptions(SETTINGS, options);
  await validatePaths({ reads: text }, settings);
  expectString(folder, "the output folder", "Give its path");
  const profile = await loadProfile(settings);
  const { size, order } = settings;
  const recipes: { recipe: Config; given?: SegmenterModel; trainer: SegmenterTrainer }[] = [];
  for (const recipe of await recipesOf(settings)) {
    const given =
      recipe.segmenter === undefined
        ? undefined
        : (await openSegmenter(recipe.segmenter, settings.encoding)).model;
    const { encoding, memory, threads, signal, onProgress } = settings;
    recipes.push({
      recipe,
      given,
      trainer: await SegmenterTrainer.open(
        profile,
        await parseBuildOptions({ ...recipe, encoding, memory, threads, signal, onProgress }),
      ),
    });
  }
  const corpus = await openCorpus(text, profile, settings);

  const run = async (workspace: Workspace): Promise<CompareSummary> => {
    // The text is read and its words are counted once, and each segmenter serves every marker.
    const { train, dev, test } = await sampleCorpus(corpus, workspace, profile, settings);
    const shards = await spoolCorpus(train, workspace);
    const maxWords = Math.max(DEFAULT_MAX_WORDS, ...settings.units.map((units) => Number(units) || 0));
    const census = await countWords(workspace, shards, profile, { minCount: 1, maxWords });
    summarizeCorpus(corpus, census);
    const candidates: CompareSummary["candidates"] = [];
    for (const { recipe, given, trainer } of recipes) {
      await skippingRefused(nameOf(recipe), settings, async () => {
        const { model } = given ? await trainer.adopt(given, census) : await trainer.train(census, true);
        for (const marker of settings.marker) {
          const name = `${nameOf(recipe)}, ${marker}`;
          const config = { ...commonConfig(settings), ...recipe, marker, size, order };
          await skippingRefused(name, settings, async () => {
            candidates.push({
              name,
              ...(await measure(workspace, shards, model, marker, { dev, test }, settings)),
              config,
            });
          });
        }
      });
    }
    if (candidates.length === 0)
      throw inputError("too-little-data", "no candidate could be built", "See the notes for why");
    const fewestUnknown = Math.min(...candidates.map(({ unknownWords }) => unknownWords));
    const isUnfair = ({ unknownWords }: Ranked): number =>
      +(unknownWords > fewestUnknown + UNKNOWN_TOLERANCE);
    candidates.sort((a, b) => isUnfair(a) - isUnfair(b) || a.bitsPerWord - b.bitsPerWord);
    const config = `${formatJson({ version: 1, ...candidates[0].config })}\n`;
    await writeIntoFolder(
      folder,
      { [FILES.plot]: comparisonPage(candidates), [FILES.config]: config },
      settings,
    );
    return { candidates, files: Object.values(FILES) };
  };
  return withFolder(folder, () => Workspace.with(settings, join(folder, FILES.config), run));
}

/** The settings of `build` that make each segmenter. */
async function recipesOf(settings: CompareSettings): Promise<Config[]> {
  const recipes: Config[] = settings.segmenter.map((file) => ({ segmenter: resolve(file) }));
  for (const method of settings.method) {
    const annotations =
      (await loadMethod(method)).takes?.includes("annotations") && settings.annotations
        ? resolve(settings.annotations)
        : undefined;
    for (const units of settings.units) {
      for (const dampening of settings.dampening)
        recipes.push({ method, units: units === "auto" ? undefined : units, dampening, annotations });
    }
  }
  return recipes;
}

function nameOf({ segmenter, method, units, dampening }: Config): string {
  return (
    segmenter?.split(/[\\/]/).at(-1) ??
    [method, units && `${units} units`, dampening !== "ones" && `dampening ${dampening}`]
      .filter(Boolean)
      .join(", ")
  );
}

function commonConfig(settings: CompareSettings): Config {
  const given = Object.entries(
    pick(settings, { ...profileSettings, ...punctuationSettings, ...readingSettings }),
  ).filter(([, value]) => value);
  return {
    ...Object.fromEntries(given),
    ...(isProfileFile(settings.lang) && { lang: resolve(settings.lang!) }),
  };
}

/** A candidate that cannot be built, as with more units than `size`, does not end the comparison. */
async function skippingRefused(
  name: string,
  { onNote }: CompareSettings,
  attempt: () => Promise<void>,
): Promise<void> {
  await attempt().catch((error: unknown) => {
    if (!(error instanceof MorphlmError && ["size-too-small", "unused-option"].includes(error.code)))
      throw error;
    onNote?.({ ...error.toJSON(), code: "candidate-skipped", message: `Left out ${name}: ${error.message}` });
  });
}

async function measure(
  workspace: Workspace,
  shards: Shard[],
  segmenter: SegmenterModel,
  marker: Marker,
  texts: { dev: Corpus; test?: Corpus },
  { size, order, signal, memory }: CompareSettings,
): Promise<Omit<Ranked, "name">> {
  const rule = await Tokenizer.of(segmenter, marker);
  const corpus = await segmentCorpus(workspace, shards, segmenter, marker, {
    units: rule.units()!,
    closed: false,
  });
  const path = workspace.path("arpa");
  // The discounts are tuned on a part of the training text, so the ranking text is held out of everything.
  const { counts } = await estimateModel(workspace, corpus, undefined, path, {
    size,
    order,
    prune: [],
    signal,
  });
  const score = async (text: Corpus): Promise<Perplexity> =>
    scoreCorpus(await singleInput(path), text, { marker, rule, signal, memory });
  const [dev, test] = [await score(texts.dev), texts.test && (await score(texts.test))];
  workspace.remove([path]);
  const unknownWords = 1 - dev.withoutOov.words / dev.words;
  return {
    units: counts[0],
    ngrams: sum(counts),
    bitsPerWord: dev.bitsPerWord,
    unknownWords,
    testBitsPerWord: test?.bitsPerWord,
  };
}
