/** Reads a corpus into a scratch file of plain lines. */
import { closeSync, openSync } from "node:fs";
import { LINE_FEED } from "../../base/bytes.js";
import { totalSize } from "../../system/io/source.js";
import { writeFully } from "../../system/io/spill.js";
import { MB } from "../../system/threads/names.js";
import type { Workspace } from "../../system/workspace/workspace.js";
import type { Corpus } from "./stream.js";

export interface Spool {
  path: string;
  /** Evenly spread places where it may be cut. The last is its end. */
  lineEnds: number[];
}

export async function writeSpool(
  corpus: Corpus,
  path: string,
  onGrowth?: (bytes: number) => void,
): Promise<Spool> {
  const descriptor = openSync(path, "w");
  const lineEnds: number[] = [];
  let size = 0;
  try {
    for await (const { bytes } of corpus.blocks()) {
      writeFully(descriptor, bytes, size);
      for (let end = 0; end < bytes.length; lineEnds.push(size + end))
        end = bytes.indexOf(LINE_FEED, Math.min(end + MB / 4, bytes.length - 1)) + 1;
      size += bytes.length;
      onGrowth?.(size);
    }
  } finally {
    closeSync(descriptor);
  }
  return { path, lineEnds };
}

export async function spoolHere(corpus: Corpus, workspace: Workspace): Promise<Spool> {
  let size = 0;
  const onGrowth = (bytes: number): void => {
    if ((size = bytes) > 4 * MB) workspace.prepare();
  };
  try {
    return await writeSpool(corpus, workspace.path("text"), onGrowth);
  } catch (error) {
    throw workspace.explainFullDisk(error, { bytes: Math.max(size, totalSize(corpus.inputs) ?? 0) });
  }
}
