import { expectString } from "../../src/base/arguments.js";
import { note } from "../../src/base/diagnostics.js";
import { tagVariants } from "../../src/lexicon/pronunciations/morph-sounds.js";
import { Marking } from "../../src/morphs/markers/mark.js";
import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import { isFolder, type Source } from "../../src/system/io/source.js";
import { type BuildOptions, parseBuildOptions } from "../settings/build.js";
import { modelSettings, trainingSettings } from "../settings/groups.js";
import { pick } from "../settings/parse.js";
import { estimateModel } from "../steps/estimate-model.js";
import { splitterOfBuild } from "../steps/lexicon-maker.js";
import { openEarlier, openSegmenter, profileFor } from "../steps/open-segmenter.js";
import { SegmenterTrainer, type TrainedSegmenter } from "../steps/segmenter-trainer.js";
import { validatePaths } from "../steps/validate-paths.js";
import { readVocabulary } from "../steps/vocabulary-file.js";
import { binaryStage } from "./stages/binary.js";
import { estimateMixture, leanToDomain, mayChooseUnits } from "./stages/domain.js";
import { byContent, type Job, withJob } from "./stages/job.js";
import { leaksStage } from "./stages/leaks.js";
import { lexiconStage } from "./stages/lexicon.js";
import { type BuiltModel, modelStage, scoreTest } from "./stages/model.js";
import { type BuildSummary, publish } from "./stages/publish.js";
import { type BuiltSegmenter, segmenterStage } from "./stages/segmenter.js";
import { refuseUnfitPieces, targetStage } from "./stages/target.js";
import { wordModelStage } from "./stages/word-model.js";
import { writtenStage } from "./stages/written.js";

/** The main job: raw text to a segmenter, a morph n-gram model and a lexicon, all in `folder`. */
export async function build(
  text: Source | Source[],
  folder: string,
  options: BuildOptions = {},
): Promise<BuildSummary> {
  await validatePaths({ reads: text }, {});
  expectString(folder, "the output folder", "Give its path");
  const settings = await parseBuildOptions(options);
  const opened =
    settings.segmenter === undefined ? undefined : await openSegmenter(settings.segmenter, settings.encoding);
  const given = opened?.model;
  const earlier = await openEarlier(settings);
  const profile = await profileFor(settings, given ?? earlier);
  if (
    opened &&
    options.marker === undefined &&
    opened.marker !== settings.marker &&
    (await isFolder(settings.segmenter!))
  ) {
    settings.onNote?.(
      note(
        "settings-differ",
        `${settings.segmenter} has the marker ${opened.marker}, and this build has ${settings.marker}`,
        `For the same units, give 'marker' ${opened.marker}`,
      ),
    );
  }
  if (settings.continue !== undefined && (await isFolder(settings.continue)))
    settings.onNote?.(
      note(
        "settings-differ",
        `'continue' goes on training the segmenter of ${settings.continue}, but the language model has only the new text`,
        'To keep the old text in it, give that too, or use "morphlm adapt"',
      ),
    );
  const trainer = await SegmenterTrainer.open(profile, settings, earlier);
  const keepsPieces = settings.marker === "spm" && !settings.tagPronunciations;
  const own = given && keepsPieces ? await trainer.withOwnPieces(given) : undefined;
  await refuseUnfitPieces(settings, own?.model);
  const vocabulary =
    settings.vocab === undefined ? undefined : (await readVocabulary(settings.vocab, settings)).units;

  return withJob(text, folder, settings, profile, async (job) => {
    const written = await writtenStage(job);
    const segmenter = await makeSegmenter(job, trainer, given, own);
    const leaks = await leaksStage(job);
    const wordModel = await wordModelStage(job, segmenter);
    const model = await makeModel(job, segmenter, vocabulary);
    await binaryStage(job, model);
    await targetStage(job, segmenter, model);
    const lexicon = await lexiconStage(job, segmenter, model);
    const test = await scoreTest(job, segmenter, model);
    return publish(job, { segmenter, model, lexicon, test, leaks, wordModel, written });
  });
}

async function makeSegmenter(
  job: Job,
  trainer: SegmenterTrainer,
  given?: SegmenterModel,
  own?: TrainedSegmenter,
): Promise<BuiltSegmenter> {
  const { marker, dictionary, tagPronunciations } = job.settings;
  const tagging = tagPronunciations && (await byContent({ marker, dictionary }));
  const key = [given, own?.model.ownPieces, tagging, await byContent(pick(job.settings, trainingSettings))];
  if (mayChooseUnits(job.settings)) key.push(true);
  return segmenterStage(job, key, trainer.cutOff(), async (counted) => {
    const [census, suited] =
      job.settings.domain === undefined ? [counted, trainer] : await leanToDomain(job, counted, trainer);
    const { model, summary } =
      own ?? (given ? await trainer.adopt(given, census) : await suited.train(census, true, job.settings));
    if (tagging)
      model.variants = tagVariants(
        job.maker.dictionary!,
        await splitterOfBuild(model, new Marking(marker), census.training),
      );
    return { model, summary, words: census.training };
  });
}

async function makeModel(
  job: Job,
  segmenter: BuiltSegmenter,
  vocabulary?: Iterable<string>,
): Promise<BuiltModel> {
  const { settings, workspace } = job;
  const isMixed = settings.domain !== undefined || settings.weights !== undefined;
  const key = await byContent({
    ...pick(settings, modelSettings),
    ...(isMixed && { weights: settings.weights, names: job.corpus.names }),
  });
  return modelStage(job, segmenter, key, vocabulary, (inputs) =>
    isMixed
      ? estimateMixture(job, inputs)
      : estimateModel(workspace, inputs.corpus, inputs.dev, inputs.path, settings),
  );
}
