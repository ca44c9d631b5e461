import type { CommonOptions } from "../src/base/control.js";
import { segmentationLines } from "../src/morphs/segmenters/import/morfessor.js";
import { writeSegmenterModel } from "../src/morphs/segmenters/model-file.js";
import { countWords } from "../src/morphs/segmenters/training/count-words.js";
import { dampen } from "../src/morphs/segmenters/training/spelled-words.js";
import { readWordList } from "../src/morphs/segmenters/training/word-list.js";
import { Tokenizer } from "../src/morphs/tokenize/tokenizer.js";
import { type Sink, writeLines } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { planResources } from "../src/system/threads/resources.js";
import { Workspace } from "../src/system/workspace/workspace.js";
import { spoolCorpus } from "../src/text/corpus/sharding.js";
import { openCorpus } from "../src/text/corpus/stream.js";
import { DEFAULT_MARKER } from "./settings/defaults.js";
import {
  machineSettings,
  profileSettings,
  punctuationSettings,
  readingSettings,
  trainingSettings,
} from "./settings/groups.js";
import type {
  MachineOptions,
  ProfileOptions,
  PunctuationOptions,
  ReadingOptions,
  SegmenterOptions,
} from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { path, toggle } from "./settings/values.js";
import { type CorpusSummary, summarizeCorpus } from "./steps/corpus-summary.js";
import { openEarlier, profileFor } from "./steps/open-segmenter.js";
import { type SegmenterSummary, SegmenterTrainer } from "./steps/segmenter-trainer.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  ...profileSettings,
  ...punctuationSettings,
  ...readingSettings,
  ...trainingSettings,
  ...machineSettings,
  wordList: toggle,
  exportMorfessor: path.optional(),
};
export interface TrainOptions
  extends
    CommonOptions,
    ProfileOptions,
    PunctuationOptions,
    ReadingOptions,
    SegmenterOptions,
    MachineOptions {
  /** The input has a word, perhaps with its count, on each line. Default: `false`. */
  wordList?: boolean;
  /** A file for the training words' splits, in Morfessor's text format. Default: none. */
  exportMorfessor?: string;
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
  const settings = parseOptions(SETTINGS, options);
  const { exportMorfessor, wordList } = settings;
  return withFiles({ reads: text, writes: [output, exportMorfessor] }, settings, async () => {
    const earlier = await openEarlier(settings);
    const profile = await profileFor(settings, earlier);
    const trainer = await SegmenterTrainer.open(profile, settings, earlier);
    const corpus = await openCorpus(
      text,
      profile,
      wordList ? { ...settings, format: "text", isList: true } : settings,
    );
    const census = wordList
      ? await readWordList(
          corpus,
          profile,
          trainer.cutOff(Infinity),
          planResources(settings.memory, 1).mainBytes,
          settings,
        )
      : await Workspace.with(settings, output, async (workspace) =>
          countWords(workspace, await spoolCorpus(corpus, workspace), profile, trainer.cutOff()),
        );
    const corpusSummary = summarizeCorpus(corpus, census);
    const { model, summary } = await trainer.train(census, false);
    await writeSegmenterModel(output, model, settings.signal);
    if (exportMorfessor !== undefined) {
      const tokenizer = await Tokenizer.of(model, DEFAULT_MARKER);
      const { words, counts } = census.training;
      await writeLines(
        exportMorfessor,
        segmentationLines(
          words.map((word, at) => ({
            count: dampen(counts[at], settings.dampening),
            morphs: tokenizer.split(word),
          })),
        ),
        settings.signal,
      );
    }
    return { ...summary, corpus: corpusSummary };
  });
}
