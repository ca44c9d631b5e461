import { closeSync, openSync, readSync } from "node:fs";
import { IS_SPACE } from "../../base/word-table.js";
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
