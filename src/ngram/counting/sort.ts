import { type Spill, SpillFile, SpillWriter } from "../../io/spill.js";
import { sum } from "../../math/arrays.js";
import type { Task } from "../../run/task.js";
import type { Workspace } from "../../run/workspace.js";
import { END_ID, START_ID } from "../vocabulary.js";
import { type CorpusShard, type EncodedCorpus, ShardReader } from "./encoded-corpus.js";
import { PairSorter } from "./pair-sort.js";
import { bigramKey } from "./partition.js";

/**
 * A window is the `depth` tokens from one position on, or fewer where `</s>` ends it. Every n-gram is
 * a prefix of a window, so sorted windows are the trie of counts, read depth first.
 *
 * A run is the distinct windows of a slice of the corpus, sorted. Each is stored as:
 *   how many tokens it shares with the window before; the rest of its tokens; its count;
 *   and, with `leftTokens`, how many distinct tokens come before it, and those.
 */
export interface WindowLayout {
  depth: number;
  leftTokens: boolean;
  unitCount: number;
}

interface SortInput {
  shard: CorpusShard;
  layout: WindowLayout;
  bounds: number[];
  memory: number;
  path: string;
}

/** A longer slice sorts more slowly for each token, as it falls out of the cache. */
const MOST_TOKENS_PER_RUN = 4_000_000;
const BYTES_PER_TOKEN = 4 + PairSorter.BYTES_PER_PAIR;

/** Sorts the corpus into runs. Returns, for each partition, its part of every run. */
export async function sortCorpus(
  workspace: Workspace,
  corpus: EncodedCorpus,
  layout: WindowLayout,
): Promise<Spill[][]> {
  const { shards, bounds } = corpus;
  const sizes = shards.map((shard) => shard.length);
  const memory = workspace.resources.taskBytes;
  const runs = await workspace.run(
    SORT,
    shards.map((shard) => ({ shard, layout, bounds, memory, path: workspace.path("runs") })),
    { stage: "sorting", unit: "tokens", sizes, disk: { bytes: sum(sizes) * (8 + 2 * layout.depth) } },
  );
  const allRuns = runs.flat();
  return bounds.map((_, partition) => allRuns.map((run) => run[partition]).filter((part) => part.length > 0));
}

export function sortShard({ shard, layout, bounds, memory, path }: SortInput): Spill[][] {
  const runCount = Math.ceil(shard.length / Math.min(MOST_TOKENS_PER_RUN, memory / BYTES_PER_TOKEN));
  const slice = Math.ceil(shard.length / Math.max(runCount, 1));
  // One token before the slice and a window after it, so a slice may end anywhere in a sentence.
  const text = new Int32Array(1 + slice + layout.depth);
  const reader = new ShardReader(shard);
  return SpillFile.with(path, (file) => {
    const sorter = new WindowSorter(text, slice, layout, bounds, new SpillWriter(file));
    const runs: Spill[][] = [];
    let loaded = 1;
    for (let remaining = shard.length; remaining > 0; remaining -= slice) {
      const end = Math.min(text.length, 1 + remaining);
      reader.readInto(text, loaded, end);
      runs.push(sorter.writeRun(Math.min(slice, remaining)));
      text.copyWithin(0, slice);
      loaded = end - slice;
    }
    return runs;
  });
}

const SORT: Task<SortInput, Spill[][]> = { module: "src/ngram/counting/sort", run: sortShard };

/** A most-significant-token-first radix sort of positions, which writes each window as soon as its place is known. */
class WindowSorter {
  private readonly pairs: PairSorter;
  private readonly depth: number;
  private readonly leftTokens: boolean;
  /** For each unit, the last window that it was seen before. */
  private readonly seenBefore: Int32Array;
  private windows = 0;
  private parts: Spill[] = [];

  constructor(
    private readonly text: Int32Array,
    slice: number,
    layout: WindowLayout,
    private readonly bounds: number[],
    private readonly writer: SpillWriter,
  ) {
    this.pairs = new PairSorter(slice, layout.unitCount);
    this.depth = layout.depth;
    this.leftTokens = layout.leftTokens;
    this.seenBefore = new Int32Array(layout.unitCount);
  }

  /** Sorts the windows that start at positions 1 to `length`. Returns the run, cut into partitions. */
  writeRun(length: number): Spill[] {
    let count = 0;
    for (let position = 1; position <= length; position++) {
      if (this.text[position] !== END_ID) this.pairs.values[count++] = position;
    }
    this.parts = [];
    if (count > 0) this.refine(0, count, 0, 0);
    while (this.parts.length < this.bounds.length) this.parts.push(this.writer.finish());
    return this.parts;
  }

  /**
   * The positions from `start` to `end` agree on their first `known` tokens, and the first of them
   * shares `shared` with the last window written.
   */
  private refine(start: number, end: number, known: number, shared: number): void {
    const { keys } = this.pairs;
    if (this.loadKeys(start, end, known) !== 0) this.pairs.sort(start, end);
    while (start < end) {
      const token = keys[start];
      let next = start + 1;
      while (next < end && keys[next] === token) next++;
      if (next === start + 1 || token === END_ID || known + 1 === this.depth)
        this.writeWindow(start, next, shared);
      else this.refine(start, next, known + 1, shared);
      start = next;
      shared = known;
    }
  }

  /** Sets each key to the token `offset` after its position. Returns 0 if they are all the same. */
  private loadKeys(start: number, end: number, offset: number): number {
    const { text } = this;
    const { keys, values: positions } = this.pairs;
    const firstKey = text[positions[start] + offset];
    let differences = 0;
    for (let at = start; at < end; at++) differences |= (keys[at] = text[positions[at] + offset]) ^ firstKey;
    return differences;
  }

  private writeWindow(start: number, end: number, shared: number): void {
    const { text, writer } = this;
    const position = this.pairs.values[start];
    if (shared < 2 && this.enterPartition(bigramKey(text[position], text[position + 1]))) shared = 0;
    writer.write(shared);
    for (let at = shared; at < this.depth; at++) {
      const token = text[position + at];
      writer.write(token);
      if (token === END_ID) break;
    }
    writer.write(end - start);
    if (!this.leftTokens) return;
    if (text[position] === START_ID) writer.write(0);
    else this.writeLeftTokens(start, end);
  }

  private writeLeftTokens(start: number, end: number): void {
    const { text, writer, seenBefore } = this;
    const { keys, values: positions } = this.pairs;
    const window = ++this.windows;
    // The keys of this range have done their work, so the distinct tokens gather there.
    let distinctEnd = start;
    for (let at = start; at < end; at++) {
      const left = text[positions[at] - 1];
      if (seenBefore[left] === window) continue;
      seenBefore[left] = window;
      keys[distinctEnd++] = left;
    }
    writer.write(distinctEnd - start);
    for (let at = start; at < distinctEnd; at++) writer.write(keys[at]);
  }

  /** Whether `key` starts a new partition. */
  private enterPartition(key: number): boolean {
    const before = this.parts.length;
    while (key >= this.bounds[this.parts.length]) this.parts.push(this.writer.finish());
    return this.parts.length > before;
  }
}
