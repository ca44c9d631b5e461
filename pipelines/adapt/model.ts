/** The model stage of `adapt`: a model of the new text, mixed into the old one. */
import { note } from "../../src/base/diagnostics.js";
import { writeTreeModel } from "../../src/lm/formats/arpa/write-tree.js";
import { makeGraphSafe } from "../../src/lm/model/graph-safety.js";
import { fitWeights } from "../../src/lm/model/mix-weights.js";
import { mixModels } from "../../src/lm/model/mix.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import { sentencesOf } from "../../src/lm/model/vocabulary.js";
import type { EncodedCorpus } from "../../src/lm/train/counting/encoded-corpus.js";
import { holdOut } from "../../src/lm/train/counting/held-out.js";
import type { Protection } from "../../src/morphs/segmenters/protection.js";
import { singleInput } from "../../src/system/io/source.js";
import { keyOfInputs } from "../build/folder/inputs.js";
import type { Job } from "../build/stages/job.js";
import { type BuiltModel, type ModelInputs, modelStage } from "../build/stages/model.js";
import type { BuiltSegmenter } from "../build/stages/segmenter.js";
import { DEFAULT_ORDER } from "../settings/defaults.js";
import { type ModelSummary, estimateModel } from "../steps/estimate-model.js";
import { loadTreeModel } from "../steps/open-model.js";
import { shrinkModel } from "../steps/shrink-model.js";
import type { Adaptation } from "./adaptation.js";
import { Comparison } from "./effect.js";

/** For a text too short to fit a weight on (Mansikkaniemi and Kurimo 2012). */
const UNFITTED_WEIGHT = 0.1;
const NEGLIGIBLE_WEIGHT = 0.005;

export async function mixInNewModel(
  job: Job,
  segmenter: BuiltSegmenter,
  adaptation: Adaptation,
): Promise<BuiltModel> {
  const { settings } = job;
  return modelStage(
    job,
    segmenter,
    [await keyOf(job, adaptation), adaptation.weight],
    undefined,
    async (inputs) => {
      const mixing = await mixWithOld(job, segmenter, adaptation, inputs);
      const { summary, isFitted } = mixing;
      if (!isFitted)
        settings.onNote?.(
          settings.dev === undefined
            ? note(
                "default-used",
                `The text is too short to fit its weight on, so it gets ${UNFITTED_WEIGHT}`,
                "See 'dev' and 'weight'",
              )
            : note(
                "default-used",
                `${settings.dev}: neither model knows any of its words, so the new text gets the weight ${UNFITTED_WEIGHT}`,
                "Give a 'dev' text of the new domain",
                { file: settings.dev },
              ),
        );
      else if (adaptation.weight === undefined && summary.weight! < NEGLIGIBLE_WEIGHT)
        settings.onNote?.(
          note(
            "tuning-doubt",
            "The new text gets almost no weight, as the old model alone predicts the held-out text best",
            "Check that the old model was not trained on that text, or give 'weight'",
          ),
        );
      return finishModel(job, adaptation, mixing, mixing.mixed, inputs.path);
    },
  );
}

/** What decides the adapted model and its figures, however it is fitted. */
export async function keyOf(job: Job, { key, added, size, oldTest }: Adaptation): Promise<unknown> {
  const { dev, test, graphSafe } = job.settings;
  const texts = [dev, test, oldTest].map(
    async (path) => path && keyOfInputs((await job.heldOut(path)).records),
  );
  return [key, added, size, graphSafe, await Promise.all(texts)];
}

export interface Mixing {
  mixed: TreeModel;
  summary: ModelSummary;
  isFitted: boolean;
  comparison: Comparison;
}

/** The old model with one of the new text mixed in. */
export async function mixWithOld(
  job: Job,
  segmenter: BuiltSegmenter,
  adaptation: Adaptation,
  { corpus, dev }: ModelInputs,
): Promise<Mixing> {
  const { workspace, settings } = job;
  const background = await loadTreeModel(await singleInput(adaptation.old.lm), settings);
  const order = Math.min(background.tree.order, DEFAULT_ORDER);
  const modelOf = async (text: EncodedCorpus): Promise<[TreeModel, ModelSummary]> => {
    const scratch = workspace.path("arpa");
    const summary = await estimateModel(workspace, text, dev, scratch, { order, prune: [] });
    return [await loadTreeModel(await singleInput(scratch), settings), summary];
  };
  const [domain, summary] = await modelOf(corpus);
  const own = dev ? undefined : await holdOut(workspace, corpus);
  const heldOut = dev ?? sentencesOf(own!.dev, corpus.units);
  // The weight and the figures need a model that has not seen the held-out text.
  const blind = own?.dev.length ? (await modelOf(own.rest))[0] : domain;
  const fitted = adaptation.weight ?? fitWeights([background, blind], heldOut)?.[1];
  const weights = [1 - (fitted ?? UNFITTED_WEIGHT), fitted ?? UNFITTED_WEIGHT];

  const comparison = await Comparison.of(job, adaptation, segmenter.tokenizer, background, heldOut);
  if (blind !== domain && settings.test === undefined) {
    const { size, old } = adaptation;
    if (size === undefined) comparison.foresee([background, blind], weights);
    else {
      // Mixing uses up its models, so this needs the old one anew.
      const standIn = mixModels([await loadTreeModel(await singleInput(old.lm), settings), blind], weights);
      await shrinkModel(standIn, size, old.lm, settings);
      comparison.foresee([standIn], [1]);
    }
  }
  const mixed = mixModels([background, domain], weights, addedUnits(segmenter, adaptation.added));
  return { mixed, summary: { ...summary, weight: weights[1] }, isFitted: fitted !== undefined, comparison };
}

/** Brings the adapted model to its size, measures it and writes it. */
export async function finishModel(
  { settings }: Job,
  { size, old }: Adaptation,
  { summary, comparison }: Mixing,
  model: TreeModel,
  path: string,
): Promise<ModelSummary> {
  if (size !== undefined) await shrinkModel(model, size, old.lm, settings);
  if (settings.graphSafe) makeGraphSafe(model);
  await writeTreeModel(model, path, settings);
  const { order, counts } = model.tree;
  return { ...summary, order, counts, effects: comparison.effectsOf(model) };
}

export function addedUnits({ tokenizer }: BuiltSegmenter, { words, stems }: Protection): string[] {
  return [...words, ...stems].flatMap((word) => tokenizer.tokensOf(word));
}
