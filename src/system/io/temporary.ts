import { createHash } from "node:crypto";
import { readFileSync, readdirSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { threadId } from "node:worker_threads";
import { errorCode } from "./errors.js";
import { announce, removeLeftovers } from "./leftovers.js";

// A temporary name says which process owns it, so that a later run can remove what a killed one left.
const HOST = createHash("sha256").update(hostname()).digest("hex").slice(0, 8);
const NAME = /^\.morphlm-([0-9a-f]{8})-(\d+)-(\d+)-/;

const live = new Set<string>();
let serial = 0;

/** A fresh path in `folder`. What is put there goes at `release`, at exit, or at the next run after a kill. */
export function claimTemporary(folder: string, purpose: string): string {
  sweep(folder);
  if (serial === 0) process.once("exit", () => live.forEach(release));
  const owner = `${HOST}-${process.pid}-${startTime(process.pid) ?? 0}`;
  const path = join(folder, `.morphlm-${owner}-${threadId}.${serial++}.${purpose}`);
  live.add(path);
  announce({ path });
  return path;
}

export function release(path: string): void {
  live.delete(path);
  removeLeftovers([{ path }]);
}

/** The temporary paths in `folder` that were claimed for `purpose`, by any process. */
export function listTemporary(folder: string, purpose: string): string[] {
  return readdirSync(folder)
    .filter((name) => NAME.test(name) && name.endsWith(`.${purpose}`))
    .map((name) => join(folder, name));
}

function sweep(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      const [, host, pid, started] = NAME.exec(name) ?? [];
      if (host === HOST && !isRunning(Number(pid), started)) release(join(folder, name));
    }
  } catch {
    // Leftovers of another user are not ours to remove, and a bad folder is reported by whoever writes to it.
  }
}

function isRunning(pid: number, started: string): boolean {
  try {
    process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
  return (startTime(pid) ?? started) === started;
}

/** Tells a process from a zombie, and from a later process with the same id. Linux only. */
function startTime(pid: number): string | undefined {
  try {
    const fields = readFileSync(`/proc/${pid}/stat`, "latin1").split(") ").at(-1)!.split(" ");
    return fields[0] === "Z" ? "ended" : fields[19];
  } catch {
    return undefined;
  }
}
