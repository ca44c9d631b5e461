/** Sorts counted n-grams into the runs that `sort.ts` makes of a text. */
import { inputError } from "../../../base/errors.js";
import { sum } from "../../../base/math/arrays.js";
import { scramble } from "../../../base/math/random.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import { END_ID, START_ID } from "../../model/vocabulary.js";
import { type EncodedCorpus, renumberingOf } from "./encoded-corpus.js";
import { bigramKey } from "./partition.js";
import type { SortInput } from "./runs.js";

export interface SortedCounts {
  runs: Spill[][];
  /** Over all shards it sums to 0, in 32 bits, unless counts are missing. */
  imbalance: number;
  /** The sum of the counts. In a text, a window starts at each token but `</s>`. */
  total: number;
}

const NO_LEFT = -1;

/**
 * Each n-gram is a window with its count. Its first token is also seen before its suffix, which says so by a window of
 * its own with the count 0. That one is padded with `<s>`, which can follow no token.
 */
export function sortCounts({ shard, layout, bounds, runTokens, path }: SortInput): SortedCounts {
  const { depth } = layout;
  const [renumbering, reader] = [renumberingOf(shard), new SpillReader(shard.ids)];
  const windows = new Windows(
    Math.min(Math.ceil((3 * runTokens) / (depth + 5)), 2 * shard.length) + 2,
    layout,
  );
  const ngram = new Int32Array(depth);
  let [imbalance, total] = [0, 0];
  return SpillFile.with(path, (file) => {
    const [writer, runs] = [new SpillWriter(file), [] as Spill[][]];
    while (!reader.done) {
      const order = reader.read();
      for (let at = 0; at < order; at++) ngram[at] = renumbering[reader.read()];
      const count = reader.read();
      windows.add(ngram.subarray(0, order), count, NO_LEFT);
      if (layout.leftTokens && order > 2) windows.add(ngram.subarray(1, order), 0, ngram[0]);
      // In a text, each window but a sentence's first starts with the end of the one before.
      const opened = ngram[0] === START_ID ? 0 : hashOf(ngram, 0, Math.min(order, depth - 1));
      const closed = ngram[1] === END_ID ? 0 : hashOf(ngram, 1, order);
      imbalance = (imbalance + Math.imul(count, opened - closed)) | 0;
      total += count;
      if (windows.isFull || reader.done) runs.push(windows.writeRun(writer, bounds));
    }
    return { runs, imbalance, total };
  });
}

export const SORT_COUNTS: Task<SortInput, SortedCounts> = {
  module: "src/lm/train/counting/sort-counts",
  run: sortCounts,
};

/** Kneser-Ney smoothing counts the distinct tokens before an n-gram, which it cannot if some are left out. */
export function runsOfCounts(sorted: SortedCounts[], corpus: EncodedCorpus, depth: number): Spill[][][] {
  const isBalanced = sorted.reduce((all, { imbalance }) => (all + imbalance) | 0, 0) === 0;
  if (isBalanced && sum(sorted.map(({ total }) => total)) === corpus.tokens + corpus.sentences)
    return sorted.map(({ runs }) => runs);
  throw inputError(
    "mismatched-inputs",
    `the counts up to order ${depth} do not add up: some n-grams are missing, or a file stops at a lower order`,
    "Give whole files without cut-offs, and an 'order' that all of them reach",
    { file: corpus.countsFile },
  );
}

function hashOf(units: Int32Array, start: number, end: number): number {
  let hash = 1;
  for (let at = start; at < end; at++) hash = scramble((hash + units[at]) | 0);
  return hash | 0;
}

class Windows {
  private size = 0;
  /** A row of `depth` for each. */
  private readonly tokens: Int32Array;
  private readonly counts: Float64Array;
  private readonly lefts: Int32Array;

  constructor(
    private readonly capacity: number,
    private readonly layout: SortInput["layout"],
  ) {
    this.tokens = new Int32Array(capacity * layout.depth);
    [this.counts, this.lefts] = [new Float64Array(capacity), new Int32Array(capacity)];
  }

  get isFull(): boolean {
    return this.size + 2 > this.capacity;
  }

  add(units: Int32Array, count: number, left: number): void {
    const row = this.size * this.layout.depth;
    this.tokens.fill(START_ID, row + units.length, row + this.layout.depth).set(units, row);
    this.counts[this.size] = count;
    this.lefts[this.size++] = left;
  }

  /** Returns the run, cut into partitions, and starts afresh. */
  writeRun(writer: SpillWriter, bounds: number[]): Spill[] {
    const { tokens, counts, lefts, size } = this;
    const { depth, leftTokens } = this.layout;
    const [order, parts] = [this.sorted(), [] as Spill[]];
    for (let start = 0, end, shared = 0; start < size; start = end) {
      const row = order[start] * depth;
      let [common, count, leftCount] = [depth, 0, 0];
      for (
        end = start;
        end < size && (common = this.commonTokens(row, order[end] * depth)) === depth;
        end++
      ) {
        count += counts[order[end]];
        leftCount += +(lefts[order[end]] !== NO_LEFT);
      }
      for (; bigramKey(tokens[row], tokens[row + 1]) >= bounds[parts.length]; shared = 0)
        parts.push(writer.finish());
      writer.write(shared);
      for (let at = shared; at < depth && (at === 0 || tokens[row + at - 1] !== END_ID); at++)
        writer.write(tokens[row + at]);
      writer.write(count);
      if (leftTokens) writer.write(leftCount);
      for (let at = start; at < end; at++) if (lefts[order[at]] !== NO_LEFT) writer.write(lefts[order[at]]);
      shared = common;
    }
    while (parts.length < bounds.length) parts.push(writer.finish());
    this.size = 0;
    return parts;
  }

  /** A radix sort, from the last token to the first. */
  private sorted(): Int32Array {
    const { tokens, size } = this;
    const { depth, unitCount } = this.layout;
    let [order, spare] = [new Int32Array(size).map((_, at) => at), new Int32Array(size)];
    for (let offset = depth - 1; offset >= 0; offset--) {
      const places = new Int32Array(unitCount + 1);
      for (let at = 0; at < size; at++) places[tokens[at * depth + offset] + 1]++;
      for (let unit = 1; unit < unitCount; unit++) places[unit] += places[unit - 1];
      for (let at = 0; at < size; at++) spare[places[tokens[order[at] * depth + offset]]++] = order[at];
      [order, spare] = [spare, order];
    }
    return order;
  }

  private commonTokens(a: number, b: number): number {
    let common = 0;
    while (common < this.layout.depth && this.tokens[a + common] === this.tokens[b + common]) common++;
    return common;
  }
}
