import { type Control, Meter } from "../../../base/control.js";
import { inputError } from "../../../base/errors.js";
import { range, sum } from "../../../base/math/arrays.js";
import { MB } from "../../../system/threads/names.js";
import { WORKER_BYTES } from "../../../system/threads/resources.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { makeGraphSafe } from "../../model/graph-safety.js";
import { TreeModel } from "../../model/tree-model.js";
import { type HeldOut, START_ID } from "../../model/vocabulary.js";
import { type CountedPartition, countCorpus } from "../counting/count.js";
import type { EncodedCorpus } from "../counting/encoded-corpus.js";
import { grow } from "./grow.js";
import { pruneRound } from "./prune.js";
import { Team } from "./team.js";
import { tuneVarigram } from "./tune.js";
import { Varigram } from "./varigram.js";

/** How far a model may grow unless `order` says otherwise. */
export const FREE_ORDER = 16;
/** The model grows to this many times its final size before it is pruned. */
const OVERGROWTH = 2;
/** Each round keeps at least this share, since the scores hold only while the neighbours stay. */
const KEPT_PER_ROUND = 0.75;

/** A smaller model is done before its helpers would have started. */
const LEAST_NGRAMS_TO_SHARE = 100_000;

const LAST_STEP = 1.05;
/** The discounts are tuned once at this multiple of the final size, for the last rounds, and again at the end. */
const TUNE_AT = 1.5;
const ITERATIONS = { early: 5, last: 14 };

export interface GrowingGoal {
  size: number;
  order?: number;
  /** Whether no back-off route may beat an n-gram. */
  graphSafe?: boolean;
}

export interface GrownModel {
  model: TreeModel;
  discounts: number[][];
}

/** The best model that it can find with `size` n-grams, or all of the corpus's if those are fewer. */
export async function growModel(
  workspace: Workspace,
  corpus: EncodedCorpus,
  dev: HeldOut,
  { size, order = FREE_ORDER, graphSafe = false }: GrowingGoal,
): Promise<GrownModel> {
  refuseTooSmall(size, corpus.unitCount);
  const partitions = await countCandidates(workspace, corpus, size, Math.max(order, 2));
  const wanted = Math.min(OVERGROWTH * size, corpus.unitCount + countedNgrams(partitions));
  await workspace.rest();
  const helpers = helpersThatFit(workspace, wanted, size);
  const model = new Varigram(order === 1 ? corpus.unitCount : wanted, Math.max(order, 2));
  const team = new Team(model, wanted < LEAST_NGRAMS_TO_SHARE ? 0 : helpers);
  try {
    await grow(workspace, team, partitions, corpus.unitCount);
    await pruneAndTune(team, size, graphSafe, dev, workspace.control);
  } finally {
    await team.close();
  }
  const result = asBackoffModel(model, corpus);
  if (graphSafe) makeGraphSafe(result);
  return {
    model: result,
    discounts: range(model.tree.order).map((at) => [1, 2, 3].map((count) => model.discountOf(at + 1, count))),
  };
}

export function refuseTooSmall(size: number, unigrams: number): void {
  if (size < unigrams)
    throw inputError(
      "size-too-small",
      `'size' ${size} is less than the ${unigrams} unigrams, which all stay`,
      "Raise it, or train the segmenter with fewer 'units'",
    );
}

async function pruneAndTune(
  team: Team,
  size: number,
  graphSafe: boolean,
  dev: HeldOut,
  control: Control,
): Promise<void> {
  const { model } = team;
  const refresh = async (): Promise<void> => {
    await team.adjust();
    await team.smooth();
  };
  const meter = new Meter(control, "pruning", "n-grams", model.tree.size - 1 - size);
  const pruneTo = async (target: number): Promise<void> => {
    for (; model.tree.size - 1 > target; await refresh()) {
      const before = model.tree.size - 1;
      const halfway = Math.max(KEPT_PER_ROUND * before, (before + size) / 2);
      await pruneRound(
        team,
        before < LAST_STEP * size ? size : Math.max(size, Math.floor(halfway)),
        graphSafe,
      );
      await meter.pause(before + 1 - model.tree.size);
    }
  };
  await refresh();
  await pruneTo(TUNE_AT * size);
  if (dev.length) await tuneVarigram(team, dev, ITERATIONS.early, control);
  await pruneTo(size);
  await refresh();
  if (dev.length) await tuneVarigram(team, dev, ITERATIONS.last, control);
}

/** A history seen once is hardly ever worth its place, and leaving out what follows those saves most of the work. */
async function countCandidates(
  workspace: Workspace,
  corpus: EncodedCorpus,
  size: number,
  depth: number,
): Promise<CountedPartition[]> {
  const thresholds = range(depth + 1).fill(0);
  const partitions = await countCorpus(workspace, corpus, {
    depth,
    thresholds,
    counting: "repeated histories",
  });
  return countedNgrams(partitions) >= size
    ? partitions
    : countCorpus(workspace, corpus, { depth, thresholds, counting: "raw" });
}

function countedNgrams(partitions: CountedPartition[]): number {
  return sum(partitions.flatMap(({ tallies }) => tallies.slice(2).map(({ counted }) => counted)));
}

/** Refuses a model that does not fit even without helpers. */
function helpersThatFit({ resources }: Workspace, ngrams: number, size: number): number {
  const needed = ngrams * Varigram.BYTES_PER_NGRAM;
  if (needed <= resources.soloBytes && ngrams < 2 ** 31)
    return Math.min(resources.threads - 1, Math.floor((resources.soloBytes - needed) / WORKER_BYTES));
  const limit = Math.ceil((needed + resources.memory - resources.soloBytes) / MB);
  throw inputError(
    "out-of-memory",
    `growing a model of ${size} n-grams needs 'memory' ${limit}M`,
    "Raise the limit, lower 'size', or use 'prune'",
  );
}

function asBackoffModel(model: Varigram, corpus: EncodedCorpus): TreeModel {
  const { tree, probabilities } = model;
  for (let node = 1; node < tree.size; node++)
    probabilities[node] = Math.min(Math.log10(probabilities[node]), 0);
  probabilities[1 + START_ID] = 0;
  const result = new TreeModel(corpus.units, tree, probabilities, model.scores.fill(0, 0, tree.size));
  result.normalize();
  return result;
}
