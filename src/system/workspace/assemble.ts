/**
 * Puts a file together from parts, by tasks. A shared file system may lose bytes where two machines write to
 * one block, so each task gets a stretch that starts and ends on a boundary far wider than any block.
 */
import { closeSync, createReadStream, fsyncSync, openSync, truncateSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { inputError } from "../../base/errors.js";
import { sizeOf } from "../io/source.js";
import { type Spill, spillBytes, writeFully } from "../io/spill.js";
import { MB } from "../threads/names.js";
import type { Task } from "../threads/task.js";
import type { Workspace } from "./workspace.js";

const BOUNDARY_BYTES = 64 * MB;

interface Stretch {
  target: string;
  targetBytes: number;
  offset: number;
  parts: Spill;
}

export async function assemble(
  workspace: Pick<Workspace, "run" | "width" | "control">,
  parts: Spill,
  target: string,
  boundary = BOUNDARY_BYTES,
): Promise<void> {
  const targetBytes = spillBytes(parts);
  writeFileSync(target, "");
  truncateSync(target, targetBytes);
  const bytesEach = boundary * Math.ceil(targetBytes / workspace.width / boundary);
  const stretches = cut(parts, bytesEach).map((parts, at) => ({
    target: resolve(target),
    targetBytes,
    offset: at * bytesEach,
    parts,
  }));
  const sizes = stretches.map(({ parts }) => spillBytes(parts));
  const round = { stage: "putting the file together", unit: "bytes", sizes, disk: { bytes: targetBytes } };
  const done = stretches.length > 1 ? await workspace.run(COPY_STRETCH, stretches, round) : [false];
  for (const stretch of stretches.filter((_, at) => !done[at])) await copy(stretch, workspace.control.signal);
}

/** False where the node cannot see the target. */
export async function copyIfVisible(stretch: Stretch): Promise<boolean> {
  if (sizeOf(stretch.target) !== stretch.targetBytes) return false;
  await copy(stretch);
  return true;
}

const COPY_STRETCH: Task<Stretch, boolean> = { module: "src/system/workspace/assemble", run: copyIfVisible };

async function copy({ target, offset, parts }: Stretch, signal?: AbortSignal): Promise<void> {
  const descriptor = openSync(target, "r+");
  try {
    for (const [path, start, bytes] of parts) {
      const end = offset + bytes;
      for await (const chunk of createReadStream(path, {
        start,
        end: start + bytes - 1,
        highWaterMark: MB,
        signal,
      })) {
        writeFully(descriptor, chunk as Buffer, offset);
        offset += (chunk as Buffer).length;
      }
      if (offset !== end)
        throw inputError(
          "work-file-damaged",
          "a part of the output has the wrong size",
          "Run the command again",
          { file: path },
        );
    }
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function cut(parts: Spill, bytesEach: number): Spill[] {
  const stretches: Spill[] = [];
  let position = 0;
  for (const [path, offset, bytes] of parts) {
    for (let taken = 0; taken < bytes;) {
      const length = Math.min(bytes - taken, bytesEach - (position % bytesEach));
      (stretches[Math.floor(position / bytesEach)] ??= []).push([path, offset + taken, length]);
      taken += length;
      position += length;
    }
  }
  return stretches;
}
