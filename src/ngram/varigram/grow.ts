import { Meter } from "../../io/control.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../io/spill.js";
import { range, sum } from "../../math/arrays.js";
import { ABSENT } from "../../math/pair-index.js";
import { scramble } from "../../math/random.js";
import type { Workspace } from "../../run/workspace.js";
import { type CountedPartition, countsOfCounts } from "../counting/count.js";
import { type Level, LevelReader } from "../counting/levels.js";
import {
  type Discounts,
  FALLBACK_DISCOUNTS,
  Followers,
  estimateDiscounts,
  interpolate,
} from "../kneser-ney.js";
import { TREE_ROOT } from "../model/tree.js";
import { END_ID, START_ID } from "../vocabulary.js";
import { type Varigram, binaryDivergence } from "./varigram.js";

/** What one more occurrence of an n-gram is expected to gain, in nats, through the longer n-grams that need it. */
const PROSPECT = 0.4;
/** A history whose last three tokens on the left add nothing is inside a repeated phrase, and promises this much less. */
const STALE_PROSPECT = 0.1;
/** Longer n-grams lead to fewer that matter. */
const DECAY = 0.85;

/** Making room goes through the whole model, so it leaves some for the next orders. */
const FILLED = 0.97;

/** Priorities are kept as steps of a logarithmic scale. */
const STEPS = 1 << 13;
const STEPS_PER_NAT = 128;

/**
 * Grows a model order by order (Siivola et al. 2007): only what it already holds is tried as a history.
 * An n-gram's priority is its gain in likelihood over the order below, or what its count promises for longer
 * ones, and never more than that of its prefix or suffix. When the model is full, the lowest priorities go.
 */
export async function grow(
  workspace: Workspace,
  model: Varigram,
  partitions: CountedPartition[],
  unitCount: number,
): Promise<void> {
  const depth = partitions[0].levels.length - 1;
  const sizes = range(depth + 1).map((order) => sum(partitions.map(({ tallies }) => tallies[order].counted)));
  const meter = new Meter(workspace.control, "growing", "n-grams", sum(sizes.slice(2)));
  const grower = new Grower(model, partitions, unitCount);
  for (let order = 2; order <= depth && model.tree.order === order - 1; order++) {
    const path = workspace.path("candidates");
    grower.admit(SpillFile.with(path, (file) => grower.propose(order, new SpillWriter(file))));
    workspace.remove([path]);
    await meter.pause(sizes[order]);
  }
}

class Grower {
  /** How many n-grams, held or proposed, have each priority. */
  private readonly histogram = new Float64Array(STEPS + 1);
  private threshold = 0;
  private prospect = 0;
  private readonly unigramFollowers: Followers[] = [];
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
      this.priorities[tree.append(TREE_ROOT, unit, TREE_ROOT)] = STEPS;
    tree.endLevel();
    this.histogram[STEPS] = unitCount;
    for (const unigram = new LevelReader(this.level(1)); !unigram.done;) {
      unigram.next();
      counts[1 + unigram.token] += unigram.count;
      followerTypes[1 + unigram.token] += unigram.children;
      (this.unigramFollowers[unigram.token] ??= new Followers()).include(unigram.followers);
    }
    counts[1 + END_ID] = counts[1 + START_ID];
    const tokens = sum(counts.subarray(1, tree.size));
    for (let node = 1; node < tree.size; node++) probabilities[node] = counts[node] / tokens;
  }

  /** Writes out each n-gram of `order` whose prefix and suffix are in the model, and whose priority may get it in. */
  propose(order: number, writer: SpillWriter): Spill {
    const { tree } = this.model;
    const discounts = this.discountsOf(order);
    this.prospect = PROSPECT * DECAY ** (order - 2);
    const histories = new LevelReader(this.level(order - 1));
    const ngrams = new LevelReader(this.level(order));
    const first = tree.levelStarts[order - 1];
    let next = first;
    for (let historyRank = 0, rank = 0; !histories.done; historyRank++, rank += histories.children) {
      histories.next();
      if (order === 2)
        this.proposeAfter(
          1 + histories.token,
          this.unigramFollowers[histories.token],
          histories.children,
          ngrams,
          rank,
          discounts,
          writer,
        );
      else if (next < tree.size && this.ranks[next - first] === historyRank) {
        this.proposeAfter(next++, histories.followers, histories.children, ngrams, rank, discounts, writer);
      } else for (let child = histories.children; child > 0; child--) ngrams.next();
    }
    return writer.finish();
  }

  /** Raises the threshold until all that pass it fit, and adds the candidates that do. */
  admit(candidates: Spill): void {
    const { model, priorities } = this;
    const { tree, counts, followerTypes, probabilities } = model;
    let passing = sum(this.histogram.subarray(this.threshold));
    const { renumbering } = model;
    if (passing <= model.capacity) for (let node = 0; node < tree.size; node++) renumbering[node] = node;
    else {
      while (passing > FILLED * model.capacity && this.threshold < STEPS)
        passing -= this.histogram[this.threshold++];
      tree.compact(
        (node) => priorities[node] >= this.threshold,
        [counts, followerTypes, probabilities, priorities],
        renumbering,
      );
    }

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

  private proposeAfter(
    history: number,
    followers: Followers,
    children: number,
    ngrams: LevelReader,
    rank: number,
    discounts: Discounts,
    writer: SpillWriter,
  ): void {
    const { priorities } = this;
    const { tree, counts, probabilities } = this.model;
    const shorter = tree.suffix[history];
    const shortest = tree.suffix[tree.suffix[shorter]];
    const isStale = shortest !== TREE_ROOT && counts[history] > 0.9 * counts[shortest];
    const prospect = isStale ? STALE_PROSPECT * this.prospect : this.prospect;
    const backoff = followers.backoff(discounts);
    for (const end = rank + children; rank < end; rank++) {
      ngrams.next();
      const { token, count } = ngrams;
      const suffix = tree.find(shorter, token);
      if (suffix === ABSENT) continue;
      const probability = interpolate(count, discounts, followers.total, backoff, probabilities[suffix]);
      const gain = followers.total * binaryDivergence(probability, probabilities[suffix]);
      // The jitter parts the many n-grams that would tie.
      const worth = Math.max(gain, prospect * (count - 0.9)) * (1 + (scramble(rank | 0) & 255) / 2048);
      const step = Math.max(Math.round(STEPS / 2 + STEPS_PER_NAT * Math.log(worth)), 0);
      const priority = Math.min(step, STEPS - 1, priorities[history], priorities[suffix]);
      if (priority < this.threshold) continue;
      this.histogram[priority]++;
      writer.write(priority);
      writer.write(history);
      writer.write(suffix);
      writer.write(token);
      writer.write(count);
      writer.write(ngrams.children);
      writer.write(rank);
      writer.writeProbability(Math.min(probability, 1));
    }
  }

  /** One order of all partitions, end to end. */
  private level(order: number): Level {
    const levels = this.partitions.map(({ levels }) => levels[order]);
    return {
      shape: levels.flatMap(({ shape }) => shape),
      counts: levels.flatMap(({ counts }) => counts),
      leftTokens: [],
    };
  }

  private discountsOf(order: number): Discounts {
    return estimateDiscounts(countsOfCounts(this.partitions, order)) ?? FALLBACK_DISCOUNTS;
  }
}
