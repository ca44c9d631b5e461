/** How much memory and how many threads a job may use. */
import { availableParallelism, totalmem } from "node:os";
import { clamp } from "../../base/math/arrays.js";
import { jobLimits } from "./job-limits.js";
import { LEAST_MEMORY, MB } from "./names.js";

// What Node itself takes: the main thread with its readers, and each worker.
const MAIN_THREAD_BYTES = 96 * MB;
export const WORKER_BYTES = 32 * MB;
const LEAST_TASK_BYTES = 32 * MB;
/** Tasks gain nothing from more: their arrays would only fall out of the processor's cache. */
const MOST_TASK_BYTES = 256 * MB;

export interface Resources {
  /** The limit for the whole process. */
  memory: number;
  threads: number;
  /** What one task may allocate while others run beside it. */
  taskBytes: number;
  /** What the main thread may allocate while no task runs. */
  mainBytes: number;
  /** The same, with the workers ended. */
  soloBytes: number;
}

/** Shares out a memory limit, using fewer threads than asked for where it cannot feed them all. */
export function planResources(memory = defaultMemory(), wantedThreads = defaultThreads()): Resources {
  const spare = memory - MAIN_THREAD_BYTES;
  const threads = clamp(Math.floor(spare / (WORKER_BYTES + LEAST_TASK_BYTES)), 1, wantedThreads);
  const mainBytes = spare - (threads > 1 ? threads * WORKER_BYTES : 0);
  return {
    memory,
    threads,
    mainBytes,
    soloBytes: spare,
    taskBytes: Math.min(Math.floor(mainBytes / threads), MOST_TASK_BYTES),
  };
}

/** Four fifths of the machine's memory, or of the container's or the job's where that is less. */
function defaultMemory(): number {
  const available = Math.min(totalmem(), process.constrainedMemory() || Infinity, jobLimits().bytes);
  return Math.max(LEAST_MEMORY, Math.floor(0.8 * available));
}

function defaultThreads(): number {
  return Math.min(availableParallelism(), jobLimits().cores);
}
