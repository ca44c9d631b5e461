import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { getEnvironmentData, setEnvironmentData } from "node:worker_threads";

const OWN_PROCESS = "morphlm.ownProcess";

/** The command and Slurm's jobs call this. It holds for the threads that they start, too. */
export function claimProcess(): void {
  setEnvironmentData(OWN_PROCESS, true);
}

let collect: (() => void) | undefined;

/**
 * V8 frees dead typed arrays too late to keep a memory limit, so a finished step asks for it. That also
 * throws away compiled code, so it is done only once half of the limit is in use.
 */
export function reclaimMemory(limit: number): void {
  if (process.memoryUsage.rss() >= limit / 2) (collect ??= collector())();
}

/** The flag holds for the whole process. In another's, the inspector collects instead, at the next turn of the event loop. */
function collector(): () => void {
  if (getEnvironmentData(OWN_PROCESS)) {
    setFlagsFromString("--expose-gc");
    return runInNewContext("gc") as () => void;
  }
  if (!process.features.inspector) return () => {};
  const { Session } = createRequire(import.meta.url)("node:inspector") as typeof import("node:inspector");
  const session = new Session();
  session.connect();
  return () => session.post("HeapProfiler.collectGarbage", () => {});
}
