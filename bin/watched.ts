import { parentPort } from "node:worker_threads";
import { watchLeftovers } from "../src/system/io/leftovers.js";
import { watchSentArrays } from "../src/system/slurm/sent.js";
import { claimProcess } from "../src/system/threads/reclaim.js";

/** Tells `watcher.ts`, if it started this thread, what to clean up should the thread be stopped. */
export function reportToWatcher(): void {
  claimProcess();
  if (!parentPort) return;
  watchLeftovers((leftover) => parentPort!.postMessage(leftover));
  watchSentArrays((sent) => parentPort!.postMessage(sent));
  // The only message is to stop. Exit handlers cancel the cluster's jobs.
  parentPort.once("message", () => process.exit()).unref();
}
