import { clamp, sum } from "../../../base/math/arrays.js";
import { type Spill, SpillFile, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { END_ID, START_ID } from "../../model/vocabulary.js";
import { type EncodedCorpus, type Ids, ShardReader } from "./encoded-corpus.js";
import { bigramKey } from "./partition.js";
import type { SortInput, WindowLayout } from "./runs.js";
import { runsOfCounts, SORT_COUNTS } from "./sort-counts.js";

/** A longer slice sorts more slowly for each token, as it falls out of the cache, but many runs are slow to merge. */
const TOKENS_PER_RUN = { least: 1_000_000, most: 4_000_000 };
const WANTED_RUNS = 64;
const BYTES_PER_TOKEN = 12;
/** So few windows share more tokens than this that comparing them is quicker than further passes over all. */
const RADIX_DEPTH = 7;
const PREFETCHED = 128;

/** Sorts the corpus into runs. Returns, for each partition, its part of every run. */
export async function sortCorpus(
  workspace: Workspace,
  corpus: EncodedCorpus,
  layout: WindowLayout,
): Promise<Spill[][]> {
  const { shards, bounds } = corpus;
  const sizes = shards.map((shard) => shard.length);
  const runTokens = Math.min(
    Math.max(clamp(sum(sizes) / WANTED_RUNS, TOKENS_PER_RUN.least, TOKENS_PER_RUN.most), layout.unitCount),
    workspace.resources.taskBytes / BYTES_PER_TOKEN,
  );
  const inputs = shards.map((shard) => ({ shard, layout, bounds, runTokens, path: workspace.path("runs") }));
  const round = {
    stage: "sorting",
    unit: "tokens",
    sizes,
    disk: { bytes: sum(sizes) * (8 + 2 * layout.depth) },
  };
  const runs =
    corpus.countsFile === undefined
      ? await workspace.run(SORT, inputs, round)
      : runsOfCounts(await workspace.run(SORT_COUNTS, inputs, round), corpus, layout.depth);
  const allRuns = runs.flat();
  return bounds.map((_, partition) => allRuns.map((run) => run[partition]).filter((part) => part.length > 0));
}

export function sortShard({ shard, layout, bounds, runTokens, path }: SortInput): Spill[][] {
  const runCount = Math.ceil(shard.length / runTokens);
  const slice = Math.ceil(shard.length / Math.max(runCount, 1));
  // One token before the slice and a window after it, so a slice may end anywhere in a sentence.
  const text = new (layout.unitCount <= 1 << 16 ? Uint16Array : Int32Array)(1 + slice + layout.depth);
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

const SORT: Task<SortInput, Spill[][]> = { module: "src/lm/train/counting/sort", run: sortShard };

/** Sorts the positions of a slice by their windows, and writes the distinct windows. */
class WindowSorter {
  private positions: Int32Array;
  private spare: Int32Array;
  private readonly depth: number;
  private readonly leftTokens: boolean;
  /** By token: how many positions have it at the offset in hand, and where the next of them goes. */
  private readonly sizes: Int32Array;
  private readonly buckets: Int32Array;
  /** For each unit, the last window that it was seen before. */
  private readonly seenBefore: Int32Array;
  private readonly batch = new Int32Array(1024);
  private windows = 0;
  private parts: Spill[] = [];
  /** Keeps the compiler from dropping `prefetch`. */
  private touched = 0;

  constructor(
    private readonly text: Ids,
    slice: number,
    layout: WindowLayout,
    private readonly bounds: number[],
    private readonly writer: SpillWriter,
  ) {
    [this.positions, this.spare] = [new Int32Array(slice), new Int32Array(slice)];
    this.depth = layout.depth;
    this.leftTokens = layout.leftTokens;
    [this.sizes, this.buckets, this.seenBefore] = [0, 1, 2].map(() => new Int32Array(layout.unitCount));
  }

  /** Sorts the windows that start at positions 1 to `length`. Returns the run, cut into partitions. */
  writeRun(length: number): Spill[] {
    this.listPositions(length);
    const deepest = Math.min(this.depth, RADIX_DEPTH) - 1;
    this.countTokens(1 + deepest, 1 + deepest + length);
    // A radix sort from the last token to the first has no branch to mispredict. What follows `</s>` only orders equal windows.
    for (let offset = deepest; offset >= 0; offset--) {
      this.placeBuckets();
      this.distribute(length, offset);
      [this.positions, this.spare] = [this.spare, this.positions];
      this.sizes[this.text[offset]]++;
      this.sizes[this.text[offset + length]]--;
    }
    // No window starts with `</s>`.
    const [endsFrom, endsTo] = [this.buckets[END_ID - 1], this.buckets[END_ID]];
    this.positions.copyWithin(endsFrom, endsTo, length);
    this.parts = [];
    this.writeWindows(length - (endsTo - endsFrom));
    while (this.parts.length < this.bounds.length) this.parts.push(this.writer.finish());
    return this.parts;
  }

  private listPositions(length: number): void {
    const { positions } = this;
    for (let at = 0; at < length; at++) positions[at] = at + 1;
  }

  private countTokens(start: number, end: number): void {
    const { text, sizes } = this;
    sizes.fill(0);
    for (let at = start; at < end; at++) sizes[text[at]]++;
  }

  private placeBuckets(): void {
    const { sizes, buckets } = this;
    for (let token = 0, start = 0; token < sizes.length; start += sizes[token++]) buckets[token] = start;
  }

  /** A batch's tokens are fetched before any is used: some processors let no load pass a store whose address is still unknown. */
  private distribute(count: number, offset: number): void {
    const { text, buckets, positions, spare, batch } = this;
    for (let start = 0; start < count; start += batch.length) {
      const size = Math.min(batch.length, count - start);
      for (let at = 0; at < size; at++) batch[at] = text[positions[start + at] + offset];
      for (let at = 0; at < size; at++) spare[buckets[batch[at]]++] = positions[start + at];
    }
  }

  private writeWindows(count: number): void {
    const { positions } = this;
    let start = 0;
    let shared = 0;
    let sortedEnd = this.depth > RADIX_DEPTH ? 0 : count;
    for (let at = 1; at <= count; at++) {
      if (at % PREFETCHED === 1) this.prefetch(at, Math.min(at + PREFETCHED, count));
      let common = at < count ? this.commonTokens(positions[start], positions[at]) : 0;
      if (common >= RADIX_DEPTH && at >= sortedEnd) {
        sortedEnd = this.sortTies(start, count);
        common = this.commonTokens(positions[start], positions[at]);
      }
      if (common === this.depth) continue;
      this.writeWindow(start, at, shared);
      start = at;
      shared = common;
    }
  }

  /** Orders the windows that the radix sort left tied with the one at `start`. Returns their end. */
  private sortTies(start: number, count: number): number {
    const { positions } = this;
    let end = start + 2;
    while (end < count && this.commonTokens(positions[start], positions[end]) >= RADIX_DEPTH) end++;
    if (end > start + 2) positions.subarray(start, end).sort(this.compare);
    else if (this.compare(positions[start], positions[start + 1]) > 0)
      [positions[start], positions[start + 1]] = [positions[start + 1], positions[start]];
    return end;
  }

  private readonly compare = (a: number, b: number): number => {
    const common = this.commonTokens(a, b);
    return common === this.depth ? 0 : this.text[a + common] - this.text[b + common];
  };

  /** Touches the windows that come next. With no branch between them, the cache misses overlap. */
  private prefetch(start: number, end: number): void {
    const { text, positions } = this;
    let touched = 0;
    for (let at = start; at < end; at++) touched ^= text[positions[at] - 1] ^ text[positions[at] + 4];
    this.touched = touched;
  }

  /** How many first tokens two windows share, or `depth` if they are the same. */
  private commonTokens(a: number, b: number): number {
    const { text, depth } = this;
    for (let offset = 0; offset < depth; offset++) {
      const token = text[a + offset];
      if (token !== text[b + offset]) return offset;
      if (token === END_ID) break;
    }
    return depth;
  }

  private writeWindow(start: number, end: number, shared: number): void {
    const { text, writer } = this;
    const position = this.positions[start];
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
    else if (end === start + 1) writer.writePair(1, text[position - 1]);
    else this.writeLeftTokens(start, end);
  }

  private writeLeftTokens(start: number, end: number): void {
    const { text, writer, seenBefore } = this;
    const { spare, positions } = this;
    const window = ++this.windows;
    let distinct = 0;
    for (let at = start; at < end; at++) {
      const left = text[positions[at] - 1];
      if (seenBefore[left] === window) continue;
      seenBefore[left] = window;
      spare[distinct++] = left;
    }
    writer.write(distinct);
    for (let at = 0; at < distinct; at++) writer.write(spare[at]);
  }

  /** Whether `key` starts a new partition. */
  private enterPartition(key: number): boolean {
    const before = this.parts.length;
    while (key >= this.bounds[this.parts.length]) this.parts.push(this.writer.finish());
    return this.parts.length > before;
  }
}
