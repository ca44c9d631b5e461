import { mkdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { readUnits } from "../../src/arpa/load.js";
import type { CorpusReader } from "../../src/corpus/stream.js";
import { writeLines } from "../../src/io/output.js";
import { singleInput } from "../../src/io/source.js";
import type { Pronouncer } from "../../src/lexicon/lexicon.js";
import { Marking } from "../../src/markers/mark.js";
import { growthCurve, unknownRateCurve } from "../../src/math/spectrum.js";
import type { EncodedCorpus } from "../../src/ngram/counting/encoded-corpus.js";
import { reclaimMemory } from "../../src/run/resources.js";
import {
  type SegmenterModel,
  readSegmenterModel,
  writeSegmenterModel,
} from "../../src/segment/model-file.js";
import type { WordCounts } from "../../src/segment/segmenter.js";
import type { CutOff, WordCensus } from "../../src/segment/training/census.js";
import { countWords } from "../../src/segment/training/count-words.js";
import { readWordCounts, wordListLines } from "../../src/segment/training/word-list.js";
import { segmentCorpus } from "../../src/tokenize/encode-text.js";
import { Tokenizer } from "../../src/tokenize/tokenizer.js";
import { FILES } from "../folder/layout.js";
import { lexiconSettings } from "../settings/groups.js";
import { pick } from "../settings/settle.js";
import { summarizeCorpus } from "../steps/corpus-summary.js";
import { readDevText } from "../steps/dev-text.js";
import type { ModelSummary } from "../steps/estimate-model.js";
import { splitterOfBuild } from "../steps/lexicon-maker.js";
import { openCorpus } from "../steps/rewrite-text.js";
import { scoreCorpus } from "../steps/score-corpus.js";
import type { TrainedSegmenter } from "../steps/segmenter-trainer.js";
import { type Job, byContent } from "./job.js";

/** Counts the corpus's words, and stores the segmenter that `make` gives for them, with the `words` that it knows. */
export async function segmenterStage(
  job: Job,
  key: unknown,
  cutOff: CutOff,
  make: (census: WordCensus, folder: string) => Promise<TrainedSegmenter & { words: WordCounts }>,
): Promise<void> {
  const {
    summary: { findings, ...summary },
  } = await job.stages.run("segmenter", [job.corpusKey, key], async (folder) => {
    const census = await countWords(job.workspace, await job.shards(), job.profile, cutOff);
    const corpus = summarizeCorpus(job.corpus, census);
    const { model, summary, words } = await make(census, folder);
    await writeLines(join(folder, FILES.words), wordListLines(words));
    await writeSegmenterModel(join(folder, FILES.segmenter), model);
    const { spectrum, untrained } = census;
    return {
      corpus,
      segmenter: summary,
      findings: { wordGrowth: growthCurve(spectrum), unknownRates: unknownRateCurve(spectrum), untrained },
    };
  });
  reclaimMemory(job.workspace.resources.memory);
  Object.assign(job.summary, summary);
  Object.assign(job.findings, findings);
}

interface ModelInputs {
  corpus: EncodedCorpus;
  dev?: string[][];
  /** Where the model goes. */
  path: string;
}

/** Segments the corpus, and stores the model that `make` estimates from it. It has every unit of the segmenter, or those of `closed`. */
export async function modelStage(
  job: Job,
  key: unknown,
  closed: Iterable<string> | undefined,
  make: (inputs: ModelInputs) => Promise<ModelSummary>,
): Promise<void> {
  const { settings, workspace, stages } = job;
  const { summary } = await stages.run(
    "model",
    [job.corpusKey, stages.records.segmenter.files, settings.marker, key],
    async (folder) => {
      const [segmenter, tokenizer] = await storedSegmenter(job);
      const dev =
        settings.dev === undefined
          ? undefined
          : await readDevText(await heldOutText(job, settings.dev), (line) => tokenizer.tokensOfLine(line));
      const listed = {
        units: closed ? [...tokenizer.opening, ...closed] : tokenizer.units()!,
        closed: closed !== undefined,
      };
      const shards = await job.shards();
      const corpus = await segmentCorpus(workspace, shards, segmenter, settings.marker, listed);
      workspace.remove(shards.map(({ path }) => path));
      const findings = { unitGrowth: growthCurve(corpus.spectrum), unknownWords: corpus.unknownTokens };
      return { model: await make({ corpus, dev, path: join(folder, FILES.lm) }), findings };
    },
  );
  job.summary.model = summary.model;
  Object.assign(job.findings, summary.findings);
}

/** The sources in `first` come before the usual ones, and `key` stands for them. */
export async function lexiconStage(job: Job, key?: unknown, first: Pronouncer[] = []): Promise<void> {
  const { settings, profile, stages, maker } = job;
  const units = await readUnits(await singleInput(stages.pathOf(FILES.lm)));
  const splits = maker.dictionary && stages.records.segmenter.files;
  const inputs = [
    key,
    units,
    splits,
    profile,
    settings.marker,
    await byContent(pick(settings, lexiconSettings)),
  ];
  const { summary } = await stages.run("lexicon", inputs, async (folder) => {
    const marking = new Marking(settings.marker);
    const splitter = async (): ReturnType<typeof splitterOfBuild> =>
      splitterOfBuild(
        await readSegmenterModel(stages.pathOf(FILES.segmenter)),
        marking,
        await readWordCounts(stages.pathOf(FILES.words)),
      );
    const { files, summary } = await maker.make(units, marking, splitter, first);
    for (const [name, lines] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      await writeLines(join(folder, name), lines);
    }
    return summary;
  });
  job.summary.lexicon = summary;
}

export async function scoreTest(job: Job): Promise<void> {
  const { settings, stages } = job;
  if (settings.test === undefined) return;
  const [, rule] = await storedSegmenter(job);
  job.summary.test = await scoreCorpus(
    await singleInput(stages.pathOf(FILES.lm)),
    await heldOutText(job, settings.test),
    { ...settings, rule },
  );
}

export async function storedSegmenter({ stages, settings }: Job): Promise<[SegmenterModel, Tokenizer]> {
  const model = await readSegmenterModel(stages.pathOf(FILES.segmenter));
  return [model, await Tokenizer.of(model, settings.marker)];
}

/** It is read as the corpus is, but keeps its repeats. */
export function heldOutText(
  { profile, settings }: Pick<Job, "profile" | "settings">,
  path: string,
): Promise<CorpusReader> {
  return openCorpus(path, profile, { ...settings, dedupe: false });
}
