import { writeCountedModel } from "../src/arpa/write-counted.js";
import { usageError } from "../src/io/errors.js";
import { forEachLine } from "../src/io/lines.js";
import { type Sink, checkWritable } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { type EncodedCorpus, type ListedUnits, encodeCorpus } from "../src/ngram/corpus.js";
import { ENCODE_TOKENS } from "../src/ngram/encode.js";
import { countModel } from "../src/ngram/estimate.js";
import { Workspace } from "../src/run/workspace.js";
import { emptyCorpusError } from "../src/text/corpus.js";
import { spoolCorpus } from "../src/text/shards.js";
import { splitAtSpaces } from "../src/text/symbols.js";
import { openCorpus } from "./rewrite-text.js";
import {
  DEFAULT_ORDER,
  type Options,
  type Settings,
  machineSettings,
  modelSettings,
  readingSettings,
  settle,
} from "./settings.js";

const { encoding, skipBadLines } = readingSettings;
const SETTINGS = { ...modelSettings, ...machineSettings, encoding, skipBadLines };
export type EstimateOptions = Options<typeof SETTINGS>;
type ModelSettings = Settings<typeof modelSettings>;

export interface ModelSummary {
  order: number;
  /** How many unigrams, bigrams and so on the model has. */
  counts: number[];
  sentences: number;
  tokens: number;
  /** For each order, what is taken from counts of 1, 2, and 3 or more. */
  discounts: number[][];
}

/** Estimates a Kneser-Ney model from a token stream, and writes it as ARPA. */
export async function estimate(
  tokens: Source | Source[],
  output: Sink,
  options: EstimateOptions = {},
): Promise<ModelSummary> {
  const settings = settle(SETTINGS, options);
  checkModelSettings(settings);
  checkWritable(output);
  const text = await openCorpus(tokens, undefined, { ...settings, format: "text" });
  const listed = settings.vocab === undefined ? undefined : await readVocabulary(settings.vocab);
  return Workspace.with(settings, output, async (workspace) => {
    const encoder = { task: ENCODE_TOKENS, extra: {}, stage: "numbering tokens" };
    const corpus = await encodeCorpus(workspace, await spoolCorpus(text, workspace), encoder, listed);
    if (corpus.sentences === 0) throw emptyCorpusError(text.inputs);
    return estimateModel(workspace, corpus, output, settings);
  });
}

export function checkModelSettings({ order = DEFAULT_ORDER, prune }: ModelSettings): void {
  if (prune.length > order) {
    throw usageError(
      `--prune has ${prune.length} thresholds for a model of order ${order}`,
      "Give at most one for each order",
    );
  }
}

/** Units parted by any white space. A Kaldi symbol table, with an id after each unit, gives its units. */
export async function readVocabulary(file: string): Promise<ListedUnits> {
  const rows: string[][] = [];
  await forEachLine(file, (text) => rows.push(splitAtSpaces(text)));
  const isTable = rows.length > 1 && rows.every((row) => row.length === 2 && /^\d+$/.test(row[1]));
  const units = isTable
    ? rows.map(([unit]) => unit).filter((unit) => !/^(<eps>|#\d+)$/.test(unit))
    : rows.flat();
  if (units.length === 0) throw usageError(`${file} lists no units`, "Give one on each line");
  return { units, closed: true };
}

export async function estimateModel(
  workspace: Workspace,
  corpus: EncodedCorpus,
  output: Sink,
  settings: ModelSettings,
): Promise<ModelSummary> {
  const order = settings.order ?? DEFAULT_ORDER;
  const model = await countModel(workspace, corpus, order, settings.prune);
  if (model.fallbackOrders.length) {
    settings.onNote?.(
      `The counts of order ${model.fallbackOrders.join(", ")} give no valid discounts, as in small or repeated text, ` +
        "so the fallback 0.5, 1 and 1.5 is used there.",
    );
  }
  if (model.order < order)
    settings.onNote?.(`No ${model.order + 1}-gram is left, so the model has order ${model.order}.`);
  await writeCountedModel(workspace, model, output);
  const { sentences, tokens } = corpus;
  return {
    order: model.order,
    counts: model.sizes.slice(1),
    sentences,
    tokens,
    discounts: model.discounts.slice(1, model.order + 1),
  };
}
