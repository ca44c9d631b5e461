import type { Source } from "../src/io/source.js";
import { tagVariants } from "../src/lexicon/morph-sounds.js";
import { Marking } from "../src/markers/mark.js";
import type { SegmenterModel } from "../src/segment/model-file.js";
import { type BuildOptions, settleBuild } from "./settings/build.js";
import { modelSettings, trainingSettings } from "./settings/groups.js";
import { pick } from "./settings/settle.js";
import { type BuildSummary, type Job, byContent, runJob } from "./stages/job.js";
import { publish } from "./stages/publish.js";
import { lexiconStage, modelStage, scoreTest, segmenterStage } from "./stages/segmenter.js";
import { estimateModel } from "./steps/estimate-model.js";
import { splitterOfBuild } from "./steps/lexicon-maker.js";
import { openSegmenter, profileFor } from "./steps/open-segmenter.js";
import { SegmenterTrainer } from "./steps/segmenter-trainer.js";
import { readVocabulary } from "./steps/vocabulary-file.js";

/** The main job: raw text to a segmenter, a morph n-gram model and a lexicon, all in `folder`. */
export async function build(
  text: Source | Source[],
  folder: string,
  options: BuildOptions = {},
): Promise<BuildSummary> {
  const settings = await settleBuild(options);
  const profile = await profileFor(settings, settings.segmenter ?? settings.continue);
  const given =
    settings.segmenter === undefined
      ? undefined
      : (await openSegmenter(settings.segmenter, settings.encoding)).model;
  const trainer = await SegmenterTrainer.open(profile, settings);
  const vocabulary = settings.vocab === undefined ? undefined : (await readVocabulary(settings.vocab)).units;
  return runJob(text, folder, settings, profile, [
    (job) => makeSegmenter(job, trainer, given),
    (job) => makeModel(job, vocabulary),
    (job) => lexiconStage(job),
    scoreTest,
    (job) => publish(job),
  ]);
}

async function makeSegmenter(job: Job, trainer: SegmenterTrainer, given?: SegmenterModel): Promise<void> {
  const { marker, dictionary, tagPronunciations } = job.settings;
  const tagging = tagPronunciations && (await byContent({ marker, dictionary }));
  const key = [given, tagging, await byContent(pick(job.settings, trainingSettings))];
  await segmenterStage(job, key, trainer.cutOff(), async (census) => {
    const { model, summary } = given
      ? await trainer.adopt(given, census)
      : await trainer.train(census, true, job.settings);
    if (tagging)
      model.variants = tagVariants(
        job.maker.dictionary!,
        await splitterOfBuild(model, new Marking(marker), census.training),
      );
    return { model, summary, words: census.training };
  });
}

async function makeModel(job: Job, vocabulary?: Iterable<string>): Promise<void> {
  const key = await byContent(pick(job.settings, modelSettings));
  await modelStage(job, key, vocabulary, ({ corpus, dev, path }) =>
    estimateModel(job.workspace, corpus, dev, path, job.settings),
  );
}
