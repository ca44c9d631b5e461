/** Lets another thread clean up after one that may be stopped at any point. */
import { rmSync, rmdirSync } from "node:fs";
import { dirname } from "node:path";

export interface Leftover {
  path: string;
  /** For a folder that was made for an output: it goes only if it stays empty, and so do those above it up to this one. */
  outermost?: string;
}

let watcher: ((leftover: Leftover) => void) | undefined;

export function watchLeftovers(listener: (leftover: Leftover) => void): void {
  watcher = listener;
}

export function announce(leftover: Leftover): void {
  watcher?.(leftover);
}

/** The latest goes first, as it may lie inside an earlier one. */
export function removeLeftovers(leftovers: Leftover[]): void {
  for (const { path, outermost } of leftovers.toReversed()) {
    try {
      if (outermost === undefined) rmSync(path, { recursive: true, force: true, maxRetries: 3 });
      else for (let folder = path; folder.startsWith(outermost); folder = dirname(folder)) rmdirSync(folder);
    } catch {
      // The folder is not empty, or the path could never be made.
    }
  }
}
