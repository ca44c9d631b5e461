import { closeSync, openSync, readSync } from "node:fs";
import { concatenated, LINE_FEED } from "../../base/bytes.js";
import { IS_SPACE } from "../../base/word-table.js";
import { writeFully } from "../../system/io/spill.js";
import { MB } from "../../system/threads/names.js";

/** Whole lines of a corpus in a scratch file: the share of one task. */
export interface Shard {
  path: string;
  offset: number;
  bytes: number;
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

/**
 * The lines that start within `length` bytes from `start`, counted over all the shards, so however the text is sharded.
 * A line that is longer than that is cut between words.
 */
export function readSlice(shards: Shard[], start: number, length: number): string {
  const from = Math.max(start - 1, 0);
  const buffer = Buffer.alloc(start - from + 2 * length);
  let [filled, skipped] = [0, from];
  for (const { path, offset, bytes } of shards) {
    if (skipped < bytes && filled < buffer.length) {
      const descriptor = openSync(path, "r");
      try {
        filled += readSync(
          descriptor,
          buffer,
          filled,
          Math.min(bytes - skipped, buffer.length - filled),
          offset + skipped,
        );
      } finally {
        closeSync(descriptor);
      }
    }
    skipped = Math.max(skipped - bytes, 0);
  }
  const boundaryFrom = (at: number): number => {
    const ahead = buffer.subarray(at, Math.min(at + length, filled));
    const [lineEnd, space] = [ahead.indexOf(LINE_FEED), ahead.findIndex((byte) => IS_SPACE[byte] === 1)];
    return Math.min(at + 1 + (lineEnd >= 0 ? lineEnd : space), filled);
  };
  return buffer.toString("utf8", start && boundaryFrom(0), boundaryFrom(start - from + length - 1));
}

/** Writes the lines that `keeps` takes, by their number from 0, as a shard of their own. */
export function copyLines(shard: Shard, path: string, keeps: (line: number) => boolean): Shard {
  const descriptor = openSync(path, "w");
  let [line, bytes, isKept] = [0, 0, keeps(0)];
  try {
    for (const text of readShard(shard)) {
      const kept: Uint8Array[] = [];
      for (let start = 0, end; start < text.length; start = end) {
        end = text.indexOf(LINE_FEED, start) + 1 || text.length;
        if (isKept) kept.push(text.subarray(start, end));
        if (text[end - 1] === LINE_FEED) isKept = keeps(++line);
      }
      const joined = concatenated(kept);
      writeFully(descriptor, joined, bytes);
      bytes += joined.length;
    }
  } finally {
    closeSync(descriptor);
  }
  return { path, offset: 0, bytes };
}
