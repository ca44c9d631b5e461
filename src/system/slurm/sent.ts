/** Finds and cancels the job of a call of `sbatch`. It goes by plain data, so that another thread can do so too. */
import { readFileSync } from "node:fs";
import { type SlurmJob, cancelJob, findJob, soleCluster } from "./queue.js";

/** As --parsable has it, or in the usual words where a site's wrapper drops that option. */
const JOB_ID = /^[ \t]*(?:(\d+)(?:;(\S+))?|Submitted batch job (\d+)(?: on cluster (\S+))?)\s*$/gm;

export interface SentArray {
  name: string;
  /** The start of the paths of its files. */
  stem: string;
  clusters?: string;
  /** The process id of sbatch, until it has answered. */
  sbatch?: number;
  /** Set only while it may be in the queue. */
  job?: SlurmJob;
}

let watcher: ((sent: SentArray) => void) | undefined;

export function watchSentArrays(listener: (sent: SentArray) => void): void {
  watcher = listener;
}

export function announceSent(sent: SentArray): void {
  watcher?.(sent);
}

export function scriptOf({ stem }: SentArray): string {
  return `${stem}.job.sh`;
}

/** Synchronous, so that it works while the process exits. It waits `waitMs` for each of at most two programs. */
export function withdraw(sent: SentArray, waitMs?: number): void {
  if (sent.sbatch !== undefined) {
    try {
      // Its whole group, or a site's wrapper would leave the real sbatch to go on.
      process.kill(-sent.sbatch);
    } catch {
      // It has ended.
    }
  }
  const job = sent.sbatch === undefined ? sent.job : identifyJob(sent, waitMs);
  if (job) cancelJob(job, waitMs);
}

/** A site's banner may hold a line that looks like an id. Where there is doubt, the queue is asked. */
export function identifyJob(sent: SentArray, waitMs?: number): SlurmJob | undefined {
  const jobs = printedJobs(sent);
  const last = jobs.at(-1);
  const lookUp = (): SlurmJob | undefined => findJob(scriptOf(sent), sent.clusters, waitMs);
  if (last && sent.clusters && !last.cluster) return lookUp();
  if (jobs.length === 1 && sent.sbatch === undefined) return last;
  return lookUp() ?? (last && { ...last, requiredName: sent.name });
}

export function printedJobs(sent: SentArray): SlurmJob[] {
  return Array.from(printed(sent, "stdout").matchAll(JOB_ID), (match) => ({
    id: match[1] ?? match[3],
    cluster: match[2] ?? match[4] ?? soleCluster(sent.clusters),
  }));
}

export function printed({ stem }: SentArray, stream: "stdout" | "stderr"): string {
  try {
    return readFileSync(`${stem}.${stream}`, "utf8");
  } catch {
    return ""; // the scratch folder is gone
  }
}
