/** Finds the n-grams of one order that may join a growing model, and gives each its priority. */
import { binaryDivergence } from "../../../base/math/logs.js";
import { ABSENT } from "../../../base/math/pair-index.js";
import { scramble } from "../../../base/math/random.js";
import { type Spill, SpillFile, SpillWriter } from "../../../system/io/spill.js";
import { TREE_ROOT } from "../../model/tree.js";
import { type Level, LevelReader } from "../counting/levels.js";
import { type Discounts, Followers, interpolate } from "../kneser-ney.js";
import type { Varigram } from "./varigram.js";

/** What one more occurrence of an n-gram is expected to gain, in nats, through the longer n-grams that need it. */
const PROSPECT = 0.4;
/** A history whose last three tokens on the left add nothing is inside a repeated phrase, and promises this much less. */
const STALE_PROSPECT = 0.1;
/** Longer n-grams lead to fewer that matter. */
const DECAY = 0.85;

/** Priorities are kept as steps of a logarithmic scale. */
export const TOP_PRIORITY = 1 << 13;
const STEPS_PER_NAT = 128;
const PREFETCHED = 64;

/** A stretch of the counted n-grams of one order. A rank is an n-gram's place among all those of its order. */
export interface Stretch {
  order: number;
  histories: Level;
  ngrams: Level;
  firstHistoryRank: number;
  firstRank: number;
  discounts: Discounts;
  /** The lowest priority that may still get in. */
  threshold: number;
  path: string;
}

export interface Proposal {
  candidates: Spill;
  /** How many of them have each priority. */
  histogram: Float64Array;
}

/**
 * Writes out each n-gram whose prefix and suffix are in the model, and whose priority may get it in. The model's
 * `scores` hold its own priorities, and `spare` the ranks of its top order.
 */
export function propose(model: Varigram, stretch: Stretch): Proposal {
  return SpillFile.with(stretch.path, (file) => new Proposer(model, stretch, new SpillWriter(file)).run());
}

class Proposer {
  private readonly histogram = new Float64Array(TOP_PRIORITY + 1);
  private readonly ngrams: LevelReader;
  private readonly prospect: number;
  /** Keeps the compiler from dropping `prefetch`. */
  private touched = 0;

  constructor(
    private readonly model: Varigram,
    private readonly stretch: Stretch,
    private readonly writer: SpillWriter,
  ) {
    this.ngrams = new LevelReader(stretch.ngrams);
    this.prospect = PROSPECT * DECAY ** (stretch.order - 2);
  }

  run(): Proposal {
    if (this.stretch.order === 2) this.afterUnigrams();
    else this.afterHistories();
    return { candidates: this.writer.finish(), histogram: this.histogram };
  }

  /** A unigram has a record in each partition that has some of its bigrams, so this stretch must be the whole order. */
  private afterUnigrams(): void {
    const followers: Followers[] = [];
    for (const unigram = new LevelReader(this.stretch.histories); !unigram.done;) {
      unigram.next();
      (followers[unigram.token] ??= new Followers()).include(unigram.followers);
    }
    for (
      let unigram = new LevelReader(this.stretch.histories), rank = 0;
      !unigram.done;
      rank += unigram.children
    ) {
      unigram.nextShape();
      this.proposeAfter(1 + unigram.token, followers[unigram.token], unigram.children, rank);
    }
  }

  private afterHistories(): void {
    const { tree, spare: ranks } = this.model;
    const histories = new LevelReader(this.stretch.histories);
    const first = tree.histories;
    let { firstHistoryRank: historyRank, firstRank: rank } = this.stretch;
    let next = first;
    for (let step = 2 ** 30; step >= 1; step /= 2)
      if (next + step <= tree.size && ranks[next + step - 1 - first] < historyRank) next += step;
    for (next |= 0; !histories.done; historyRank++, rank += histories.children) {
      histories.next();
      if (next < tree.size && ranks[next - first] === historyRank) {
        if (next % PREFETCHED === 0) this.prefetch(next, Math.min(next + PREFETCHED, tree.size));
        this.proposeAfter(next++, histories.followers, histories.children, rank);
      } else for (let child = histories.children; child > 0; child--) this.ngrams.next();
    }
  }

  /** Touches what the next histories will need. With no branch between them, the cache misses overlap. */
  private prefetch(start: number, end: number): void {
    const { tree, counts, probabilities, scores } = this.model;
    const { suffix, firstChild, unit } = tree;
    let touched = 0;
    for (let history = start; history < end; history++)
      touched ^= suffix[suffix[history]] ^ firstChild[suffix[history]];
    for (let history = start; history < end; history++) {
      const child = Math.min(firstChild[suffix[history]], tree.size - 1);
      touched ^= unit[child] ^ probabilities[child] ^ scores[child] ^ suffix[suffix[suffix[history]]];
    }
    for (let history = start; history < end; history++) touched ^= counts[suffix[suffix[suffix[history]]]];
    this.touched = touched;
  }

  private proposeAfter(history: number, followers: Followers, children: number, rank: number): void {
    const { ngrams, writer } = this;
    const { discounts, threshold } = this.stretch;
    const { tree, counts, probabilities, scores: priorities } = this.model;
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
      // The jitter separates the many n-grams that would tie.
      const worth = Math.max(gain, prospect * (count - 0.9)) * (1 + (scramble(rank | 0) & 255) / 2048);
      const step = Math.max(Math.round(TOP_PRIORITY / 2 + STEPS_PER_NAT * Math.log(worth)), 0);
      const priority = Math.min(step, TOP_PRIORITY - 1, priorities[history], priorities[suffix]);
      if (priority < threshold) continue;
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
}
