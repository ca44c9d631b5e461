/** Merges the sorted runs of each partition into a trie of counts on disk, one file for each order. */
import { range, sum } from "../../../base/math/arrays.js";
import { type ArraysFile, loadArrays } from "../../../system/io/arrays-file.js";
import { type Spill, SpillFile, type SpillReader, spillBytes } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { START_ID, type UnitTexts } from "../../model/vocabulary.js";
import { Followers } from "../kneser-ney.js";
import type { EncodedCorpus } from "./encoded-corpus.js";
import { type Level, LevelWriter } from "./levels.js";
import { WindowMerger } from "./merge.js";
import { sortCorpus } from "./sort.js";

/** The n-grams of one order in one partition. */
export class LevelTally {
  /** Before pruning. */
  counted = 0;
  countsOfCounts = [0, 0, 0, 0, 0];
  kept = 0;
  /** Those kept that are the history of another that is kept. */
  histories = 0;
  /** The text of those kept, with a separator after each token. */
  textBytes = 0;
}

/** Both lists are indexed by order, from 1. Unigrams are partial: others may hold more of their bigrams. */
export interface CountedPartition {
  levels: Level[];
  tallies: LevelTally[];
}

export interface CountPlan {
  /** The highest order, at least 2. */
  depth: number;
  /** By order: n-grams seen no more often than this are pruned. */
  thresholds: number[];
  /** Without `adjusted`, a count is its own adjusted count. `repeated histories` leaves out what follows a history seen once. */
  counting: "adjusted" | "raw" | "repeated histories";
}

interface CountInput extends CountPlan {
  runs: Spill[];
  units: ArraysFile<UnitTexts>;
  memory: number;
  path: string;
}

export async function countCorpus(
  workspace: Workspace,
  corpus: EncodedCorpus,
  plan: CountPlan,
): Promise<CountedPartition[]> {
  const partitions = await sortCorpus(workspace, corpus, {
    depth: plan.depth,
    leftTokens: plan.counting === "adjusted",
    unitCount: corpus.unitCount,
  });
  const sizes = partitions.map((runs) => spillBytes(runs.flat()));
  const common = { ...plan, units: corpus.unitsFile, memory: workspace.resources.taskBytes / 2 };
  const counted = await workspace.run(
    COUNT,
    partitions.map((runs) => ({ ...common, runs, path: workspace.path("levels") })),
    { stage: "counting", unit: "bytes", sizes, disk: { bytes: 3 * sum(sizes) } },
  );
  workspace.remove(new Set(partitions.flat(2).map(([path]) => path)));
  return counted;
}

export function countPartition({ runs, units, memory, path, ...plan }: CountInput): CountedPartition {
  return SpillFile.with(path, (file) => {
    const counter = new Counter(plan, loadArrays(units).starts, file);
    const merger = new WindowMerger(runs, plan.depth, memory);
    while (merger.next()) counter.add(merger);
    return counter.finish();
  });
}

/** How many n-grams of `order` have each adjusted count, from 0 to 4. */
export function countsOfCounts(partitions: CountedPartition[], order: number): number[] {
  return range(5).map((count) => sum(partitions.map(({ tallies }) => tallies[order].countsOfCounts[count])));
}

const COUNT: Task<CountInput, CountedPartition> = {
  module: "src/lm/train/counting/count",
  run: countPartition,
};

/** The n-gram of one order that the current window starts with. */
class OpenNgram {
  token = 0;
  textBytes = 0;
  firstWindow = 0;
  count = 0;
  distinctLefts = 0;
  children = 0;
  readonly followers = new Followers();
  readonly tally = new LevelTally();

  constructor(
    readonly writer: LevelWriter,
    readonly threshold: number,
  ) {}
}

/** Turns sorted windows into the levels of a trie. An n-gram is complete once a window no longer starts with it. */
class Counter {
  private readonly open: OpenNgram[];
  private readonly depth: number;
  private readonly adjusts: boolean;
  private readonly skipsSingletons: boolean;
  private openLength = 0;
  private windows = 0;
  /** For each unit, the last window that it was seen before. */
  private readonly seenBefore: Float64Array;

  constructor(
    { depth, thresholds, counting }: CountPlan,
    private readonly textStarts: Uint32Array,
    file: SpillFile,
  ) {
    this.depth = depth;
    this.adjusts = counting === "adjusted";
    this.skipsSingletons = counting === "repeated histories";
    this.open = range(depth + 1).map((order) => new OpenNgram(new LevelWriter(file), thresholds[order]));
    this.seenBefore = new Float64Array(textStarts.length);
  }

  add({ tokens, offset, length, shared, reader }: WindowMerger): void {
    const { open, textStarts } = this;
    // Such a window is padded, and only names a token that is seen before it.
    if (tokens[offset + length - 1] === START_ID) length--;
    this.closeDownTo(shared);
    this.windows++;
    for (let order = shared + 1; order <= length; order++) {
      const ngram = open[order];
      const token = (ngram.token = tokens[offset + order - 1]);
      ngram.textBytes = open[order - 1].textBytes + textStarts[token + 1] - textStarts[token];
      ngram.firstWindow = this.windows;
    }
    this.openLength = length;
    open[length].count += reader.read();
    if (this.adjusts) this.addLeftTokens(reader, Math.min(length, this.depth - 1));
  }

  finish(): CountedPartition {
    this.closeDownTo(0);
    return {
      levels: this.open.map(({ writer }) => writer.finish()),
      tallies: this.open.map(({ tally }) => tally),
    };
  }

  /** A left token is new to every open n-gram that was opened after the token was last seen. */
  private addLeftTokens(reader: SpillReader, longest: number): void {
    const { open, seenBefore } = this;
    for (let remaining = reader.read(); remaining > 0; remaining--) {
      const left = reader.read();
      const lastSeen = seenBefore[left];
      seenBefore[left] = this.windows;
      for (let order = longest; order >= 2 && open[order].firstWindow > lastSeen; order--) {
        open[order].distinctLefts++;
        open[order].writer.leftTokens.write(left);
      }
    }
  }

  private closeDownTo(length: number): void {
    const { open } = this;
    const isRaw = !this.adjusts || open[1].token === START_ID;
    let order = this.openLength;
    // A parent that closes along with its first child has that child's count. A unigram may go on in another partition.
    while (
      this.skipsSingletons &&
      order > Math.max(length + 1, 2) &&
      open[order].count === 1 &&
      open[order - 1].count === 0
    ) {
      open[order--].count = 0;
      open[order].count = 1;
    }
    for (; order > length; order--) {
      const ngram = open[order];
      const parent = open[order - 1];
      const { count, tally, followers } = ngram;
      const adjusted = isRaw || order === this.depth ? count : ngram.distinctLefts;
      const kept = count > ngram.threshold;
      ngram.writer.write(ngram.token, count, adjusted, ngram.children, followers);

      tally.counted++;
      if (adjusted <= 4) tally.countsOfCounts[adjusted]++;
      if (kept) {
        tally.kept++;
        tally.textBytes += ngram.textBytes;
        if (followers.anyKept) tally.histories++;
      }
      parent.count += count;
      parent.children++;
      parent.followers.add(adjusted, kept);
      ngram.count = ngram.distinctLefts = ngram.children = 0;
      followers.clear();
    }
  }
}
