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
import { type Job, byContent } from "../build/stages/job.js";
import { type BuiltModel, type ModelInputs, modelStage } from "../build/stages/model.js";
import type { BuiltSegmenter } from "../build/stages/segmenter.js";
import { DEFAULT_ORDER } from "../settings/defaults.js";
import { type ModelSummary, estimateModel } from "../steps/estimate-model.js";
import { loadTreeModel } from "../steps/open-model.js";
import type { Adaptation } from "./adaptation.js";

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
    [
      adaptation.key,
      adaptation.added,
      adaptation.weight,
      settings.graphSafe,
      await byContent({ dev: settings.dev }),
    ],
    undefined,
    async (inputs) => {
      const { mixed, summary, isFitted } = await mixWithOld(job, segmenter, adaptation, inputs);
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
      if (settings.graphSafe) makeGraphSafe(mixed);
      await writeTreeModel(mixed, inputs.path, settings);
      return summary;
    },
  );
}

/** The old model with one of the new text mixed in. */
export async function mixWithOld(
  { workspace, settings }: Job,
  segmenter: BuiltSegmenter,
  { old, added, weight: givenWeight }: Adaptation,
  { corpus, dev }: ModelInputs,
): Promise<{ mixed: TreeModel; summary: ModelSummary; isFitted: boolean }> {
  const background = await loadTreeModel(await singleInput(old.lm), settings);
  const order = Math.min(background.tree.order, DEFAULT_ORDER);
  const modelOf = async (text: EncodedCorpus): Promise<[TreeModel, ModelSummary]> => {
    const scratch = workspace.path("arpa");
    const summary = await estimateModel(workspace, text, dev, scratch, {
      order,
      prune: [],
    });
    return [await loadTreeModel(await singleInput(scratch), settings), summary];
  };
  const [domain, summary] = await modelOf(corpus);
  const fit = async (): Promise<number | undefined> => {
    if (dev) return fitWeights([background, domain], dev)?.[1];
    const { rest, dev: own } = await holdOut(workspace, corpus);
    return own.length
      ? fitWeights([background, (await modelOf(rest))[0]], sentencesOf(own, corpus.units))?.[1]
      : undefined;
  };
  const fitted = givenWeight ?? (await fit());

  const weight = fitted ?? UNFITTED_WEIGHT;
  const mixed = mixModels([background, domain], [1 - weight, weight], addedUnits(segmenter, added));
  return {
    mixed,
    summary: { ...summary, order: mixed.tree.order, counts: mixed.tree.counts, weight },
    isFitted: fitted !== undefined,
  };
}

export function addedUnits({ tokenizer }: BuiltSegmenter, { words, stems }: Protection): string[] {
  return [...words, ...stems].flatMap((word) => tokenizer.tokensOf(word));
}
