import { Meter } from "../src/io/control.js";
import { inputError } from "../src/io/errors.js";
import { type Sink, checkWritable } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { planResources } from "../src/run/resources.js";
import { Workspace } from "../src/run/workspace.js";
import type { CutOff, WordCensus } from "../src/segment/census.js";
import { countWords } from "../src/segment/count-words.js";
import { type Atoms, takeInventory } from "../src/segment/inventory.js";
import { type MethodName, loadMethod, segmenterOf } from "../src/segment/methods.js";
import { type SegmenterModel, writeSegmenterModel } from "../src/segment/model-file.js";
import { readWordList } from "../src/segment/word-list.js";
import { type CorpusReader, type LineCounts, emptyCorpusError } from "../src/text/corpus.js";
import type { ChangeCounts } from "../src/text/normalize.js";
import { type Profile, loadProfile } from "../src/text/profile.js";
import { spoolCorpus } from "../src/text/shards.js";
import { Spelling } from "../src/text/spelling.js";
import { openCorpus } from "./rewrite-text.js";
import {
  DEFAULT_MAX_WORDS,
  type Options,
  type Settings,
  machineSettings,
  profileSettings,
  readingSettings,
  settle,
  toggle,
  trainingSettings,
} from "./settings.js";

const SETTINGS = {
  ...profileSettings,
  ...readingSettings,
  ...trainingSettings,
  ...machineSettings,
  wordList: toggle,
};
export type TrainOptions = Options<typeof SETTINGS>;
type TrainingSettings = Settings<typeof trainingSettings>;

export interface CorpusSummary extends LineCounts {
  /** After normalization. */
  words: number;
  distinctWords: number;
  changes: ChangeCounts;
}

export interface SegmenterSummary {
  method: MethodName;
  trainingWords: number;
  /** Unmarked, single letters included. */
  morphs?: number;
  /** What the method minimizes, in nats. */
  cost?: number;
  epochs?: number;
}

export interface TrainSummary extends SegmenterSummary {
  corpus: CorpusSummary;
}

/** Trains a segmenter on raw text, or on a word list. */
export async function train(
  text: Source | Source[],
  output: Sink,
  options: TrainOptions = {},
): Promise<TrainSummary> {
  const settings = settle(SETTINGS, options);
  checkWritable(output);
  const profile = await loadProfile(settings);
  const corpus = await openCorpus(
    text,
    profile,
    settings.wordList ? { ...settings, format: "text" } : settings,
  );
  const census = settings.wordList
    ? await readWordList(
        corpus,
        profile,
        cutOffOf(settings, Infinity),
        planResources(settings.memory, 1).mainBytes,
      )
    : await Workspace.with(settings, output, async (workspace) =>
        countWords(workspace, await spoolCorpus(corpus, workspace), profile, cutOffOf(settings)),
      );
  const corpusSummary = summarizeCorpus(corpus, census);
  const { model, summary } = await trainSegmenter(census, profile, settings);
  await writeSegmenterModel(output, model);
  return { ...summary, corpus: corpusSummary };
}

export function cutOffOf(
  { minCount, maxWords, units = 0 }: TrainingSettings,
  mostByDefault = DEFAULT_MAX_WORDS,
): CutOff {
  return { minCount, maxWords: maxWords ?? Math.max(mostByDefault, units) };
}

/** Refuses a corpus without words. */
export function summarizeCorpus(
  corpus: CorpusReader,
  { words, distinctWords, changes, atoms }: WordCensus,
): CorpusSummary {
  if (atoms.letters.length === 0) throw emptyCorpusError(corpus.inputs);
  return { ...corpus.counts, words, distinctWords, changes };
}

export async function trainSegmenter(
  census: WordCensus,
  profile: Profile,
  settings: TrainingSettings,
): Promise<{ model: SegmenterModel; summary: SegmenterSummary }> {
  const { method, units, minCount } = settings;
  const { training, atoms } = census;
  if (training.words.length === 0) throw inputError(`no word occurs ${minCount} times`, "Lower --min-count");
  const spelling = new Spelling(profile);
  const trainer = await loadMethod(method);
  const letters =
    (trainer.vocabulary === "closed" ? 0 : spelling.alphabet(atoms.letters).length) + atoms.tags.length;
  if (units !== undefined && units < 0.95 * letters) {
    throw inputError(
      `--units ${units} is fewer than the ${letters} letters, and each must be a unit`,
      "Raise it",
    );
  }

  const morphTarget = units === undefined ? undefined : Math.max(units - letters, 0);
  const { model, ...figures } = await trainer.train(training, { ...settings, spelling, morphTarget });
  const closed = await withInventory({ method, profile, model }, census, settings);
  const morphs = closed.inventory!.length;
  if (units !== undefined && morphs < 0.95 * units) {
    settings.onNote?.(
      `${training.words.length} training words give ${morphs} units, not ${units}. More words allow more.`,
    );
  }
  return { model: closed, summary: { method, trainingWords: training.words.length, morphs, ...figures } };
}

export async function atomsFor({ method }: SegmenterModel, { atoms }: WordCensus): Promise<Atoms> {
  return (await loadMethod(method)).vocabulary === "closed" ? { tags: atoms.tags } : atoms;
}

export async function withInventory(
  model: SegmenterModel,
  census: WordCensus,
  settings: TrainingSettings,
): Promise<SegmenterModel> {
  const { words } = census.training;
  const meter = new Meter(settings, "listing units", "words", words.length);
  const spelling = new Spelling(model.profile);
  return {
    ...model,
    inventory: await takeInventory(
      await segmenterOf(model),
      words,
      await atomsFor(model, census),
      spelling,
      meter,
      settings.units,
    ),
  };
}
