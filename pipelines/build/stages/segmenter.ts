/** The first stage: count words, and train or adopt a segmenter. */
import { join } from "node:path";
import { type Curve, growthCurve, unknownRateCurve } from "../../../src/base/math/spectrum.js";
import { readSegmenterModel, writeSegmenterModel } from "../../../src/morphs/segmenters/model-file.js";
import type { SegmenterModel } from "../../../src/morphs/segmenters/model.js";
import type { WordCounts } from "../../../src/morphs/segmenters/segmenter.js";
import type { CutOff, WordCensus } from "../../../src/morphs/segmenters/training/census.js";
import { countWords } from "../../../src/morphs/segmenters/training/count-words.js";
import { wordListLines } from "../../../src/morphs/segmenters/training/word-list.js";
import { Tokenizer } from "../../../src/morphs/tokenize/tokenizer.js";
import { writeLines } from "../../../src/system/io/output.js";
import { reclaimMemory } from "../../../src/system/threads/reclaim.js";
import type { Change } from "../../../src/text/normalize/normalize.js";
import { type CorpusSummary, summarizeCorpus } from "../../steps/corpus-summary.js";
import type { SegmenterSummary, TrainedSegmenter } from "../../steps/segmenter-trainer.js";
import { FILES } from "../folder/manifest.js";
import type { Job } from "./job.js";

export interface BuiltSegmenter {
  model: SegmenterModel;
  tokenizer: Tokenizer;
  /** The file of the words that it knows. */
  wordsFile: string;
  /** Stands for it in the keys of later stages. */
  key: unknown;
  summary: SegmenterSummary;
  corpus: CorpusSummary;
  /** For the report alone. */
  findings: {
    wordGrowth: Curve;
    unknownRates: Curve;
    /** Words of the corpus that the segmenter was not trained on. */
    untrained: string[];
    /** Text before and after each kind of change. */
    changeSamples: Record<string, string[][]>;
    lostWords: [word: string, count: number][];
  };
}

/** Counts the corpus's words, and stores the segmenter that `make` gives for them, with the `words` that it knows. */
export async function segmenterStage(
  { cache, corpus, workspace, profile, settings }: Job,
  key: unknown,
  cutOff: CutOff,
  make: (census: WordCensus, folder: string) => Promise<TrainedSegmenter & { words: WordCounts }>,
): Promise<BuiltSegmenter> {
  const { files, summary } = await cache.run("segmenter", [corpus.key, key], async (folder) => {
    const { shards, excluded } = await corpus.spooled();
    const census = await countWords(workspace, shards, profile, cutOff);
    const corpusSummary = { ...summarizeCorpus(corpus.reader, census), ...(excluded && { excluded }) };
    const { model, summary, words } = await make(census, folder);
    await writeLines(join(folder, FILES.words), wordListLines(words));
    await writeSegmenterModel(join(folder, FILES.segmenter), model);
    const { spectrum, untrained, examples } = census;
    const changeSamples = Object.fromEntries(
      Object.keys(corpusSummary.changes).map((change) => {
        const ofWords = examples!.changes[change as Change]?.map(([before, after]) => [before, after]) ?? [];
        return [
          change,
          change === "numbersSpelled" ? [...(corpus.reader.phrases?.samples ?? []), ...ofWords] : ofWords,
        ];
      }),
    );
    return {
      corpus: corpusSummary,
      segmenter: summary,
      findings: {
        wordGrowth: growthCurve(spectrum),
        unknownRates: unknownRateCurve(spectrum),
        untrained,
        changeSamples,
        lostWords: examples!.unknown,
      },
    };
  });
  reclaimMemory(workspace.resources.memory);
  // Read back even when just made, so that a fresh build and a resumed one go on from the same numbers.
  const model = await readSegmenterModel(cache.pathOf(FILES.segmenter));
  return {
    model,
    tokenizer: await Tokenizer.of(model, settings.marker),
    wordsFile: cache.pathOf(FILES.words),
    key: files,
    summary: summary.segmenter,
    corpus: summary.corpus,
    findings: summary.findings,
  };
}
