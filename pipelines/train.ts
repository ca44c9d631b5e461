import { spoolCorpus } from "../src/corpus/sharding.js";
import { openCorpus } from "../src/corpus/stream.js";
import { type Sink, writeLines } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { planResources } from "../src/run/resources.js";
import { Workspace } from "../src/run/workspace.js";
import { segmentationLines } from "../src/segment/import/morfessor.js";
import { writeSegmenterModel } from "../src/segment/model-file.js";
import { countWords } from "../src/segment/training/count-words.js";
import { dampen } from "../src/segment/training/spelled-words.js";
import { readWordList } from "../src/segment/training/word-list.js";
import { Tokenizer } from "../src/tokenize/tokenizer.js";
import { DEFAULT_MARKER } from "./settings/defaults.js";
import {
  machineSettings,
  profileSettings,
  punctuationSettings,
  readingSettings,
  trainingSettings,
} from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { path, toggle } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { type CorpusSummary, summarizeCorpus } from "./steps/corpus-summary.js";
import { openEarlier, profileFor } from "./steps/open-segmenter.js";
import { type SegmenterSummary, SegmenterTrainer } from "./steps/segmenter-trainer.js";

const SETTINGS = {
  ...profileSettings,
  ...punctuationSettings,
  ...readingSettings,
  ...trainingSettings,
  ...machineSettings,
  wordList: toggle,
  exportMorfessor: path.optional(),
};
export type TrainOptions = Options<typeof SETTINGS>;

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
  const { exportMorfessor, wordList } = settings;
  await claimFiles({ reads: text, writes: [output, exportMorfessor] }, settings);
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
  await writeSegmenterModel(output, model);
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
    );
  }
  return { ...summary, corpus: corpusSummary };
}
