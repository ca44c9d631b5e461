/** The model stage of `adapt --maxent`. */
import { join } from "node:path";
import { z } from "zod";
import { note } from "../../src/base/diagnostics.js";
import { inputError } from "../../src/base/errors.js";
import { validate } from "../../src/base/json.js";
import { sum } from "../../src/base/math/arrays.js";
import { count } from "../../src/evaluate/report/wording.js";
import { mixModels } from "../../src/lm/model/mix.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import type { NgramTree } from "../../src/lm/model/tree.js";
import {
  numberSentences,
  sentencesOf,
  START_ID,
  unitTableOf,
  type UnitTexts,
} from "../../src/lm/model/vocabulary.js";
import { segmentCorpus } from "../../src/lm/train/counting/encode-text.js";
import type { EncodedCorpus } from "../../src/lm/train/counting/encoded-corpus.js";
import { holdOut } from "../../src/lm/train/counting/held-out.js";
import { idsOf } from "../../src/lm/train/maxent/id-text.js";
import { bytesNeeded, fitDomainModel, tuneOnSample } from "../../src/lm/train/maxent/index.js";
import type { Variances } from "../../src/lm/train/maxent/prior.js";
import { usualVariances } from "../../src/lm/train/maxent/tune.js";
import type { Input } from "../../src/system/io/source.js";
import { MB } from "../../src/system/threads/names.js";
import { spoolCorpus } from "../../src/text/corpus/sharding.js";
import { emptyCorpusError, openCorpus } from "../../src/text/corpus/stream.js";
import { type InputRecord, keyOfInputs, secureInputs } from "../build/folder/inputs.js";
import type { BuildFolder } from "../build/folder/layout.js";
import { FILES } from "../build/folder/manifest.js";
import { readRecord } from "../build/folder/records.js";
import type { Job } from "../build/stages/job.js";
import { type BuiltModel, type ModelInputs, modelStage } from "../build/stages/model.js";
import type { BuiltSegmenter } from "../build/stages/segmenter.js";
import { readingSettings } from "../settings/groups.js";
import type { Settings } from "../settings/parse.js";
import type { ModelSummary } from "../steps/estimate-model.js";
import type { Adaptation } from "./adaptation.js";
import { addedUnits, finishModel, keyOf, mixWithOld } from "./model.js";

/** What a manifest says of its build's text. */
const originSchema = z.object({
  settings: z.object(readingSettings),
  inputs: z.array(z.object({ name: z.string(), sha256: z.string() })).catch([]),
  adaptedFrom: z.unknown().optional(),
});
type Origin = z.infer<typeof originSchema>;

/** The model has the n-grams that mixing gives, so the old build's order and pruning hold. `sources` are the files of `--maxent`. */
export async function fitMaxentModel(
  job: Job,
  segmenter: BuiltSegmenter,
  adaptation: Adaptation,
  sources: Input[],
): Promise<BuiltModel<ModelSummary & { variances: Variances[] }>> {
  const { workspace, settings } = job;
  const origin = originOf(adaptation.old);
  const { inputs, records } = await secureInputs(sources, workspace);
  noteOtherText(job, origin, records);
  const key = ["maxent", await keyOf(job, adaptation), keyOfInputs(records), origin.settings];

  return modelStage(job, segmenter, key, undefined, async (own) => {
    const mixing = await mixWithOld(job, segmenter, adaptation, own);
    const { mixed } = mixing;
    const { tree, units } = mixed;
    checkRoom(job, tree, own.corpus);
    const general = await segmentGeneralText(job, segmenter, inputs, origin.settings, units);
    const variances = await chooseVariances(job, mixed, general, own);
    await workspace.rest();
    const texts = { general: idsOf(general, units, settings), domain: idsOf(own.corpus, units, settings) };
    const model = await fitDomainModel(mixed, texts, variances, settings);
    if (own.dev) noteBetterMix(job, model, mixed, own.dev);
    const added = addedUnits(segmenter, adaptation.added);
    // A mix of one model only gives the added units their floor.
    if (added.length > 0) mixModels([model], [1], added);
    return { ...(await finishModel(job, adaptation, mixing, model, own.path)), variances };
  });
}

function originOf(old: BuildFolder): Origin {
  const file = join(old.folder, FILES.manifest);
  return validate(originSchema, readRecord(file), file, "The manifest is damaged: build again");
}

function noteOtherText({ settings }: Job, { inputs, adaptedFrom }: Origin, given: InputRecord[]): void {
  const contentOf = (records: Origin["inputs"]): string =>
    records
      .map(({ sha256 }) => sha256)
      .sort()
      .join();
  const consequence = "The model keeps the old n-grams, but learns only from 'maxent' and the new text";
  if (adaptedFrom !== undefined)
    settings.onNote?.(
      note(
        "settings-differ",
        "The old build was adapted itself, so 'maxent' should have all its texts",
        consequence,
      ),
    );
  else if (contentOf(inputs) !== contentOf(given)) {
    const names = inputs.length === 1 ? inputs[0].name : count(inputs.length, "file");
    settings.onNote?.(
      note(
        "settings-differ",
        `'maxent' is not the text that the old build's manifest records (${names})`,
        consequence,
      ),
    );
  }
}

function checkRoom({ workspace }: Job, tree: NgramTree, { tokens }: EncodedCorpus): void {
  const { resources, control } = workspace;
  const needed = Math.ceil((bytesNeeded(tree, tokens) + resources.memory - resources.soloBytes) / MB);
  const task = `a maximum-entropy model of ${count(tree.size - 1, "n-gram")} needs`;
  if (needed * MB > resources.memory)
    throw inputError(
      "out-of-memory",
      `${task} 'memory' ${needed}M`,
      "Raise the limit, adapt a build of a lower 'order' or 'size', or drop 'maxent'",
    );
  // Through the workspace, so that the note stays out of the report.
  control.onNote?.(
    note(
      "memory-needed",
      `Fitting ${task} up to ${needed} MB of memory`,
      "If that is too much, adapt a build of a lower 'order'",
    ),
  );
}

/** It is read as the old build read it. */
async function segmentGeneralText(
  { workspace, profile, settings }: Job,
  segmenter: BuiltSegmenter,
  inputs: Input[],
  reading: Settings<typeof readingSettings>,
  units: UnitTexts,
): Promise<EncodedCorpus> {
  const { signal, onProgress, onNote } = settings;
  const shards = await spoolCorpus(
    await openCorpus(inputs, profile, { ...reading, signal, onProgress, onNote }),
    workspace,
  );
  const listed = { units: unitTableOf(units).texts(), closed: true };
  const corpus = await segmentCorpus(workspace, shards, segmenter.model, settings.marker, listed);
  workspace.remove(shards.map(({ path }) => path));
  if (corpus.tokens === 0) throw emptyCorpusError(inputs);
  return corpus;
}

async function chooseVariances(
  { workspace, settings }: Job,
  { tree, units }: TreeModel,
  general: EncodedCorpus,
  { corpus, dev: given }: ModelInputs,
): Promise<Variances[]> {
  const parts = given ? undefined : await holdOut(workspace, corpus);
  const dev = numberSentences(given ?? sentencesOf(parts!.dev, corpus.units), units);
  if (dev.length === 0) {
    settings.onNote?.(
      note(
        "default-used",
        "The text is too short to tune the variances on, so they get usual values",
        "See 'dev'",
      ),
    );
    return usualVariances(tree.order);
  }
  await workspace.rest();
  const texts = {
    general: idsOf(general, units, settings),
    generalTokens: general.tokens,
    domain: idsOf(parts?.rest ?? corpus, units, settings),
    dev: () => [dev],
  };
  return tuneOnSample(tree, texts, settings);
}

function noteBetterMix({ settings }: Job, model: TreeModel, mixed: TreeModel, dev: string[][]): void {
  const ids = numberSentences(dev, model.units);
  const [own, ofMix] = [model, mixed].map((scorer) => {
    const logProbs = new Float64Array(ids.length);
    scorer.scoreAll(ids, logProbs, new Uint8Array(ids.length));
    return 10 ** (-sum(logProbs.filter((_, at) => ids[at] !== START_ID)) / (ids.length - dev.length));
  });
  if (ofMix < own)
    settings.onNote?.(
      note(
        "tuning-doubt",
        `Mixing does better on 'dev', with a token perplexity of ${ofMix.toFixed(2)} against ${own.toFixed(2)}`,
        "Drop 'maxent' to get that model",
      ),
    );
}
