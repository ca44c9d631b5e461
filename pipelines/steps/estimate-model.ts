/** From a numbered corpus to an ARPA file, at a fixed order or grown to a size. */
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import type { Effect } from "../../src/evaluate/report/build-report.js";
import type { TargetName } from "../../src/lexicon/targets/limits.js";
import { writeTreeModel } from "../../src/lm/formats/arpa/write-tree.js";
import { STOCK_MAX_ORDER } from "../../src/lm/formats/kenlm/header.js";
import { type HeldOut, numberSentences } from "../../src/lm/model/vocabulary.js";
import { countModel } from "../../src/lm/train/counting/counted-model.js";
import type { EncodedCorpus } from "../../src/lm/train/counting/encoded-corpus.js";
import { holdOut } from "../../src/lm/train/counting/held-out.js";
import { tuneDiscounts } from "../../src/lm/train/counting/tune-discounts.js";
import { writeCountedModel } from "../../src/lm/train/counting/write-arpa.js";
import type { Contribution } from "../../src/lm/train/domain/index.js";
import { FALLBACK_DISCOUNTS } from "../../src/lm/train/kneser-ney.js";
import { type GrownModel, growModel } from "../../src/lm/train/varigram/index.js";
import type { Sink } from "../../src/system/io/output.js";
import type { Workspace } from "../../src/system/workspace/workspace.js";
import { DEFAULT_ORDER } from "../settings/defaults.js";
import type { ModelSettings } from "../settings/groups.js";

export interface ModelSummary {
  order: number;
  /** How many unigrams, bigrams and so on the model has. */
  counts: number[];
  sentences: number;
  tokens: number;
  /** For each order, what is taken from counts of 1, 2, and 3 or more. */
  discounts: number[][];
  /** In an adapted model: the weight of the new text, which the other figures of the text and its discounts are about. */
  weight?: number;
  /** In an adapted model: how it does on the new domain and on the old, before and after. */
  effects?: Effect[];
  /** With `domain` or `weights`: what each corpus gave. The discounts are then those of the heaviest model in the mix. */
  corpora?: (Contribution & { name: string })[];
}

/** Writes the model that the settings ask for, with its discounts tuned on the sentences of `dev`. */
export async function estimateModel(
  workspace: Workspace,
  corpus: EncodedCorpus,
  dev: string[][] | undefined,
  output: Sink,
  settings: ModelSettings & { target?: TargetName },
): Promise<ModelSummary> {
  const heldOut = dev && numberSentences(dev, corpus.units);
  const { size } = settings;
  if (size === undefined)
    return summarize(await estimateFixed(workspace, corpus, heldOut, output, settings), corpus, settings);
  const goal = { ...settings, size };
  // Counts have no sentences to hold out.
  const { rest, dev: tuning } =
    heldOut || corpus.countsFile
      ? { rest: corpus, dev: heldOut ?? new Int32Array(0) }
      : await holdOut(workspace, corpus);
  return writeGrownModel(await growModel(workspace, rest, tuning, goal), corpus, output, goal);
}

export async function writeGrownModel(
  { model, discounts }: GrownModel,
  corpus: EncodedCorpus,
  output: Sink,
  settings: Control & { size: number; target?: TargetName },
): Promise<ModelSummary> {
  const ngrams = model.tree.size - 1;
  if (ngrams < settings.size)
    settings.onNote?.(
      note(
        "size-not-reached",
        `The text has only ${ngrams} n-grams of these orders, and the model has them all`,
        "Give more text for a larger one",
      ),
    );
  await writeTreeModel(model, output, settings);
  return summarize({ counts: model.tree.counts, discounts }, corpus, settings);
}

function summarize(
  { counts, discounts }: Estimated,
  corpus: EncodedCorpus,
  settings: Control & { target?: TargetName },
): ModelSummary {
  // A target has its own limit.
  if (counts.length > STOCK_MAX_ORDER && settings.target === undefined) {
    settings.onNote?.(
      note(
        "target-limit",
        `The model has order ${counts.length}, and stock KenLM stops at ${STOCK_MAX_ORDER}`,
        `Pass 'order' ${STOCK_MAX_ORDER}, or compile it with a higher KENLM_MAX_ORDER`,
      ),
    );
  }
  return { order: counts.length, counts, sentences: corpus.sentences, tokens: corpus.tokens, discounts };
}

type Estimated = Pick<ModelSummary, "counts" | "discounts">;

async function estimateFixed(
  workspace: Workspace,
  corpus: EncodedCorpus,
  dev: HeldOut | undefined,
  output: Sink,
  { order = DEFAULT_ORDER, prune, onNote }: ModelSettings,
): Promise<Estimated> {
  const model = await countModel(workspace, corpus, order, prune);
  if (dev) model.discounts = await tuneDiscounts(workspace, model, dev);
  else if (model.fallbackOrders.length) {
    onNote?.(
      note(
        "default-used",
        `The counts of order ${model.fallbackOrders.join(", ")} give no valid discounts, as in small or repeated text, so the fallback ${FALLBACK_DISCOUNTS.join(", ")} is used there`,
        "More text, or 'dedupe', gives discounts of its own",
      ),
    );
  }
  if (model.order < order)
    onNote?.(
      note(
        "size-not-reached",
        `No ${model.order + 1}-gram is left, so the model has order ${model.order}`,
        "Give more text, or lower 'prune'",
      ),
    );
  await writeCountedModel(workspace, model, output);
  return { counts: model.sizes.slice(1), discounts: model.discounts.slice(1, model.order + 1) };
}
