/** A corpus in scratch, cut into the shares of tasks. */
import { closeSync, openSync, readSync } from "node:fs";
import { LINE_FEED } from "../io/lines.js";
import { totalSize } from "../io/source.js";
import { writeFully } from "../io/spill.js";
import { clamp } from "../math/arrays.js";
import { MB } from "../run/resources.js";
import type { Workspace } from "../run/workspace.js";
import { IS_SPACE } from "../text/word-table.js";
import type { Corpus } from "./stream.js";

/** Whole lines of a corpus in a scratch file: the share of one task. */
export interface Shard {
  path: string;
  offset: number;
  bytes: number;
}

/** A shard's words and their tables take up to this many times its size. */
const EXPANSION = 8;

/** Copies a corpus to scratch, so that tasks can read it side by side and more than once, even from a pipe. */
export async function spoolCorpus(corpus: Corpus, workspace: Workspace): Promise<Shard[]> {
  const path = workspace.path("text");
  const descriptor = openSync(path, "w");
  const lineEnds: number[] = [];
  let size = 0;
  try {
    for await (const { bytes } of corpus.blocks()) {
      writeFully(descriptor, bytes, size);
      for (let end = 0; end < bytes.length; lineEnds.push(size + end)) {
        end = bytes.indexOf(LINE_FEED, Math.min(end + MB / 4, bytes.length - 1)) + 1;
      }
      size += bytes.length;
      if (size > 4 * MB) workspace.prepare();
    }
  } catch (error) {
    throw workspace.explainFullDisk(error, { bytes: Math.max(size, totalSize(corpus.inputs) ?? 0) });
  } finally {
    closeSync(descriptor);
  }
  const { taskBytes, threads } = workspace.resources;
  const rounds = Math.ceil(size / threads / (taskBytes / EXPANSION));
  const count = clamp(Math.ceil(size / MB), 1, rounds * threads);
  const shards: Shard[] = [];
  let offset = 0;
  for (const end of lineEnds) {
    if (end < size && end < (size / count) * (shards.length + 1)) continue;
    shards.push({ path, offset, bytes: end - offset });
    offset = end;
  }
  return shards;
}

/** Yields a shard in pieces that end in white space. A piece is valid until the next is asked for. */
export function* readShard({ path, offset, bytes }: Shard): Generator<Buffer> {
  const buffer = Buffer.allocUnsafeSlow(Math.min(bytes, MB / 4));
  const descriptor = openSync(path, "r");
  try {
    for (let at = 0; at < bytes;) {
      let end = readSync(descriptor, buffer, 0, Math.min(buffer.length, bytes - at), offset + at);
      while (end > 0 && !IS_SPACE[buffer[end - 1]]) end--;
      if (end === 0) throw new Error(`${path} was cut short`);
      yield buffer.subarray(0, end);
      at += end;
    }
  } finally {
    closeSync(descriptor);
  }
}
