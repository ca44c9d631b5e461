/**
 * A partition is a range of n-grams in ARPA order, cut between bigrams. It holds each of its histories
 * with everything that follows it, so counts and back-off weights need nothing from other partitions,
 * and its lines are one stretch of each ARPA section.
 */
import { clamp } from "../../../base/math/arrays.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { UNIT_BITS } from "../../model/vocabulary.js";

/** Partitions this small share out evenly, and keep their shuffled records in the cache. */
const SMALL_PARTITION_TOKENS = 3_000_000;
/** With this much memory for each token, a partition sorts its shuffled records in one pass. */
const BYTES_PER_TOKEN = 16;
const UNIT_RANGE = 2 ** UNIT_BITS;
const MAX_PARTITIONS = 1000;
/** Under this, starting a worker takes longer than the work. */
const LEAST_TOKENS_TO_SHARE = 100_000;

export function bigramKey(first: number, second: number): number {
  return first * UNIT_RANGE + second;
}

/**
 * Cuts sampled bigram keys into even ranges. Partition `p` holds the keys from `bounds[p - 1]` up to but
 * without `bounds[p]`; the last bound is beyond every key.
 */
export function planPartitions(
  sample: number[],
  tokens: number,
  { resources, width }: Pick<Workspace, "resources" | "width">,
): number[] {
  const wanted = Math.max(
    Math.min(tokens / LEAST_TOKENS_TO_SHARE, 4 * resources.threads),
    Math.min(tokens / SMALL_PARTITION_TOKENS, 24 * width),
    (tokens * BYTES_PER_TOKEN) / resources.taskBytes,
  );
  const count = clamp(Math.floor(wanted), 1, MAX_PARTITIONS);
  const keys = Float64Array.from(sample).sort();
  const bounds = new Set<number>();
  for (let part = 1; part < count; part++) bounds.add(keys[Math.floor((part * keys.length) / count)]);
  bounds.delete(keys[0]);
  return [...bounds, Number.MAX_SAFE_INTEGER];
}

/** Finds the partition of a bigram, in constant time as long as the second unit never decreases. */
export class Router {
  private readonly bounds: Float64Array;
  private readonly partitions: Int32Array;

  constructor(bounds: number[], unitCount: number) {
    this.bounds = Float64Array.from(bounds);
    this.partitions = new Int32Array(unitCount);
    for (let unit = 1; unit < unitCount; unit++) {
      this.partitions[unit] = this.partitions[unit - 1];
      this.partitionOf(unit, 0);
    }
  }

  partitionOf(first: number, second: number): number {
    const key = bigramKey(first, second);
    let partition = this.partitions[first];
    while (key >= this.bounds[partition]) this.partitions[first] = ++partition;
    return partition;
  }
}
