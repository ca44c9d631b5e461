import { Meter } from "../../../base/control.js";
import { range, sum } from "../../../base/math/arrays.js";
import { type Spill, SpillReader } from "../../../system/io/spill.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { TREE_ROOT } from "../../model/tree.js";
import { END_ID, START_ID } from "../../model/vocabulary.js";
import { type CountedPartition, countsOfCounts } from "../counting/count.js";
import { type Level, LevelReader } from "../counting/levels.js";
import { FALLBACK_DISCOUNTS, estimateDiscounts } from "../kneser-ney.js";
import { type Proposal, type Stretch, TOP_PRIORITY } from "./propose.js";
import type { Team } from "./team.js";
import type { Varigram } from "./varigram.js";

/** Making room goes through the whole model, so it leaves some for the next orders. */
const FILLED = 0.97;

/**
 * Grows a model order by order (Siivola et al. 2007): only what it already holds is tried as a history.
 * An n-gram's priority is its gain in likelihood over the order below, or what its count promises for longer
 * ones, and never more than that of its prefix or suffix. When the model is full, the lowest priorities go.
 */
export async function grow(
  workspace: Workspace,
  team: Team,
  partitions: CountedPartition[],
  unitCount: number,
): Promise<void> {
  const { model } = team;
  const depth = partitions[0].levels.length - 1;
  const sizes = range(depth + 1).map((order) => sum(partitions.map(({ tallies }) => tallies[order].counted)));
  const meter = new Meter(workspace.control, "growing", "n-grams", sum(sizes.slice(2)));
  const grower = new Grower(model, partitions, unitCount);
  for (let order = 2; order <= depth && model.tree.order === order - 1; order++) {
    const stretches = grower.stretchesOf(order, () => workspace.path("candidates"));
    grower.admit(await team.run("propose", stretches));
    workspace.remove(stretches.map(({ path }) => path));
    await meter.pause(sizes[order]);
  }
}

class Grower {
  /** How many n-grams, held or proposed, have each priority. */
  private readonly histogram = new Float64Array(TOP_PRIORITY + 1);
  private threshold = 0;
  // Columns of the model that are free until it is smoothed.
  private readonly priorities: Float32Array;
  /** For each node of the top order, its place among the counted n-grams of that order. */
  private readonly ranks: Float64Array;

  constructor(
    private readonly model: Varigram,
    private readonly partitions: CountedPartition[],
    unitCount: number,
  ) {
    const { tree, counts, followerTypes, probabilities } = model;
    this.priorities = model.scores;
    this.ranks = model.spare;
    for (let unit = 0; unit < unitCount; unit++)
      this.priorities[tree.append(TREE_ROOT, unit, TREE_ROOT)] = TOP_PRIORITY;
    tree.endLevel();
    this.histogram[TOP_PRIORITY] = unitCount;
    for (const unigram = new LevelReader(joined(partitions, 1)); !unigram.done;) {
      unigram.next();
      counts[1 + unigram.token] += unigram.count;
      followerTypes[1 + unigram.token] += unigram.children;
    }
    counts[1 + END_ID] = counts[1 + START_ID];
    const tokens = sum(counts.subarray(1, tree.size));
    for (let node = 1; node < tree.size; node++) probabilities[node] = counts[node] / tokens;
  }

  stretchesOf(order: number, newPath: () => string): Stretch[] {
    const { partitions, threshold } = this;
    const discounts = estimateDiscounts(countsOfCounts(partitions, order)) ?? FALLBACK_DISCOUNTS;
    const countBefore = (at: number, order: number): number =>
      sum(partitions.slice(0, at).map(({ tallies }) => tallies[order].counted));
    return (order === 2 ? [partitions] : partitions.map((partition) => [partition])).map((own, at) => ({
      order,
      histories: joined(own, order - 1),
      ngrams: joined(own, order),
      firstHistoryRank: countBefore(at, order - 1),
      firstRank: countBefore(at, order),
      discounts,
      threshold,
      path: newPath(),
    }));
  }

  /** Raises the threshold until all that pass it fit, and adds the candidates that do. */
  admit(proposals: Proposal[]): void {
    for (const { histogram } of proposals)
      histogram.forEach((count, step) => (this.histogram[step] += count));
    this.makeRoom();
    this.append(proposals.flatMap(({ candidates }) => candidates));
  }

  private makeRoom(): void {
    const { model, priorities } = this;
    const { tree, counts, followerTypes, probabilities } = model;
    let passing = sum(this.histogram.subarray(this.threshold));
    const { renumbering } = model;
    if (passing <= model.capacity) for (let node = 0; node < tree.size; node++) renumbering[node] = node;
    else {
      while (passing > FILLED * model.capacity && this.threshold < TOP_PRIORITY)
        passing -= this.histogram[this.threshold++];
      tree.compact(
        (node) => priorities[node] >= this.threshold,
        [counts, followerTypes, probabilities, priorities],
        renumbering,
      );
    }
  }

  private append(candidates: Spill): void {
    const { priorities } = this;
    const { tree, counts, followerTypes, probabilities, renumbering } = this.model;
    const first = tree.size;
    for (const reader = new SpillReader(candidates); !reader.done;) {
      const priority = reader.read();
      const parent = reader.read();
      const suffix = reader.read();
      const unit = reader.read();
      const count = reader.read();
      const children = reader.read();
      const rank = reader.read();
      const probability = reader.readProbability();
      if (priority < this.threshold) continue;
      const node = tree.append(renumbering[parent], unit, renumbering[suffix]);
      priorities[node] = priority;
      counts[node] = count;
      followerTypes[node] = children;
      probabilities[node] = probability;
      this.ranks[node - first] = rank;
    }
    tree.endLevel();
  }
}

/** One order of some partitions, end to end. */
function joined(partitions: CountedPartition[], order: number): Level {
  const levels = partitions.map(({ levels }) => levels[order]);
  return {
    shape: levels.flatMap(({ shape }) => shape),
    counts: levels.flatMap(({ counts }) => counts),
    leftTokens: [],
  };
}
