import { join } from "node:path";
import { expectString } from "../../src/base/arguments.js";
import type { CommonOptions } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { definedOnly } from "../../src/base/objects.js";
import type { Variances } from "../../src/lm/train/maxent/prior.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import { readProtection } from "../../src/morphs/segmenters/training/protection-file.js";
import type { Source } from "../../src/system/io/source.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { listBuildInputs } from "../build/folder/inputs.js";
import { FILES } from "../build/folder/manifest.js";
import { binaryStage } from "../build/stages/binary.js";
import { withJob } from "../build/stages/job.js";
import { leaksStage } from "../build/stages/leaks.js";
import { scoreTest } from "../build/stages/model.js";
import { inherited, openOldBuild } from "../build/stages/old-build.js";
import { extendLexicon } from "../build/stages/old-lexicon.js";
import { type BuildSummary, publish } from "../build/stages/publish.js";
import { targetStage } from "../build/stages/target.js";
import { writtenStage } from "../build/stages/written.js";
import { parseBuildOptions } from "../settings/build.js";
import { DEFAULT_NAME_SHARE } from "../settings/defaults.js";
import { lexiconSettings, machineSettings, modelSettings, readingSettings } from "../settings/groups.js";
import type {
  GraphOptions,
  MachineOptions,
  Numeric,
  PronunciationOptions,
  ReadingOptions,
} from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { fraction, path } from "../settings/values.js";
import { validatePaths } from "../steps/validate-paths.js";
import { fitMaxentModel } from "./maxent.js";
import { mixInNewModel } from "./model.js";
import { extendSegmenter } from "./segmenter.js";

const { dictionary, exceptions, phones } = lexiconSettings;
const AS_IN_BUILD = {
  ...readingSettings,
  ...machineSettings,
  dictionary,
  exceptions,
  phones,
  graphSafe: modelSettings.graphSafe,
  dev: path.optional(),
  test: path.optional(),
  exclude: path.optional(),
};
const OWN = {
  size: modelSettings.size,
  oldTest: path.optional(),
  weight: fraction.optional(),
  maxent: path.optional(),
  addWords: path.optional(),
  names: path.optional(),
  nameShare: fraction.default(DEFAULT_NAME_SHARE),
};
export interface AdaptOptions
  extends CommonOptions, ReadingOptions, PronunciationOptions, GraphOptions, MachineOptions {
  /** A file of held-out raw text to fit the weight or the variances on. Default: a part of the new text. */
  dev?: string;
  /** A file of held-out raw text to score. Default: none. */
  test?: string;
  /** A file of sentences, such as those of a test set. Lines of the new text that have one are left out. Default: none. */
  exclude?: string;
  /** The n-grams of the adapted model. Default: all those of the old model and of the new text. */
  size?: Numeric;
  /** A file of held-out raw text of the old domain, to show what adapting costs there. Default: text drawn from the old model. */
  oldTest?: string;
  /** The new text's weight, from 0 to 1. Default: fitted. */
  weight?: Numeric;
  /** The text that the old folder was built from, to fit a maximum-entropy model on. Default: the models are mixed. */
  maxent?: string;
  /** A file of words to add whole. Default: none. */
  addWords?: string;
  /** A file with the stems of names to keep whole. Default: they are found in the new text. */
  names?: string;
  /** The share of capitalized words that are taken for foreign, from 0 to 1. Default: 0.3. */
  nameShare?: Numeric;
}

export interface AdaptSummary extends BuildSummary {
  /** The new text's weight in the mix. With `maxent` it is what mixing would have given, and the model does not use it. */
  weight: number;
  /** With `maxent`: those of each order. */
  variances?: Variances[];
  /** How many stems of names stay whole. */
  names: number;
}

/** Adds a new domain to the build in `source`, and writes the result to `folder`. The old build is only read. */
export async function adapt(
  source: string,
  text: Source | Source[],
  folder: string,
  options: AdaptOptions = {},
): Promise<AdaptSummary> {
  const { weight, maxent, addWords, names, nameShare, size, oldTest, ...others } = parseOptions(
    { ...AS_IN_BUILD, ...OWN },
    options,
  );
  await validatePaths({ reads: text }, others);
  expectString(source, "the build to adapt", "Give its path");
  expectString(folder, "the output folder", "Give its path");
  if (maxent !== undefined && weight !== undefined)
    throw usageError(
      "conflicting-options",
      "'weight' is for mixing, which 'maxent' replaces",
      "Give one of them",
    );
  if (maxent === "-" && [text].flat().includes("-"))
    throw usageError(
      "conflicting-options",
      "the new text and 'maxent' cannot both be standard input",
      "Give one of them as a file",
    );
  const { old, key } = await openOldBuild(source, folder, "adapt");
  const segmenter = await readSegmenterModel(old.segmenter);
  const settings = await parseBuildOptions({
    ...inherited(old, others),
    ...definedOnly(others),
    onNote: options.onNote,
  });
  const normalizer = await Normalizer.of(segmenter.profile);
  const added =
    addWords === undefined
      ? { words: [], stems: [], patterns: [] }
      : await readProtection(addWords, normalizer, settings);
  const adaptation = { weight, names, nameShare, size, oldTest, old, segmenter, added, key };
  const general = maxent === undefined ? undefined : await listBuildInputs(maxent, folder, settings);

  // The job guards the files that its settings name.
  const named = { ...settings, maxent, oldTest };
  let variances: Variances[] | undefined;
  const { model, ...summary } = await withJob(text, folder, named, segmenter.profile, async (job) => {
    const segmenter = await extendSegmenter(job, adaptation);
    const written = await writtenStage(job, old);
    const leaks = await leaksStage(job);
    const fitted = general && (await fitMaxentModel(job, segmenter, adaptation, general));
    const model = fitted ?? (await mixInNewModel(job, segmenter, adaptation));
    variances = fitted?.summary.variances;
    await binaryStage(job, model);
    await targetStage(job, segmenter, model);
    const lexicon = await extendLexicon(job, segmenter, model, adaptation);
    const test = await scoreTest(job, segmenter, model);
    return publish(job, { segmenter, model, lexicon, test, leaks, written }, { folder: source, lm: key[1] });
  });
  const stems = (await readProtection(join(folder, FILES.names), normalizer)).stems.length;
  return { ...summary, model, weight: model.weight!, names: stems, ...(variances && { variances }) };
}
