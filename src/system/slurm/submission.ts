/** One call of `sbatch`, and the job that comes of it. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, writeFileSync } from "node:fs";
import { namedClusters } from "./options.js";
import { type SlurmJob, findJob } from "./queue.js";
import {
  type SentArray,
  announceSent,
  identifyJob,
  printed,
  printedJobs,
  scriptOf,
  withdraw,
} from "./sent.js";

/** Every name reaches the job as an argument, so nothing of the user's is ever read as shell code. */
const SCRIPT = '#!/bin/sh\nexec "$@"\n';
const UNWANTED_VARIABLES = /^SBATCH_(WAIT|ARRAY_INX)$/;
/** How long a stop waits for an sbatch that is under way. */
const LAST_WAIT = { steps: 12, ms: 50 };

export interface ArrayRequest {
  name: string;
  elements: number;
  /** The start of the paths of its files. */
  stem: string;
  command: string[];
}

/** Why sbatch said no: the array is too large for the site, the user has too many jobs, the controller is busy, or for good. */
export type RefusalKind = "size" | "quota" | "busy" | "final";

export function refusalKind(complaint: string): RefusalKind {
  if (/Invalid job array specification|MaxArraySize/i.test(complaint)) return "size";
  if (/(Max|Grp)SubmitJob/.test(complaint)) return "quota";
  // Slurm has this one sentence for all limits, and names the one in question before it, if at all.
  if (/job submit limit/.test(complaint) && !/\b(QOS|Assoc)[A-Z]|\bMax\w+PerAccount/.test(complaint))
    return "quota";
  return /timed out|Unable to contact|temporarily/i.test(complaint) ? "busy" : "final";
}

export function logOf({ stem }: Pick<ArrayRequest, "stem">, element: number): string {
  return `${stem}.${element}.log`;
}

export class Submission {
  private readonly sbatch: ChildProcess;
  private readonly sent: SentArray;

  constructor({ name, elements, stem, command }: ArrayRequest, userOptions: string[]) {
    this.sent = { name, stem, clusters: namedClusters(userOptions, process.env) };
    const script = scriptOf(this.sent);
    writeFileSync(script, SCRIPT);
    // Slurm expands % in a log's path, and a backslash there turns all expansion off.
    const log = stem.includes("\\") ? "/dev/null" : `${stem.replaceAll("%", "%%")}.%a.log`;
    const args = [
      `--job-name=${name}`,
      ...userOptions,
      ...["--parsable", "--no-requeue", `--array=0-${elements - 1}`],
      ...[`--output=${log}`, `--error=${log}`, "--chdir=/", script, ...command],
    ];
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([variable]) => !UNWANTED_VARIABLES.test(variable)),
    );
    // It answers into files and is out of Ctrl-C's reach, so that a process that exits can still learn the id.
    const outputs = [openSync(`${stem}.stdout`, "w"), openSync(`${stem}.stderr`, "w")];
    this.sbatch = spawn("sbatch", args, { env, detached: true, stdio: ["ignore", ...outputs] });
    this.sent.sbatch = this.sbatch.pid;
    announceSent(this.sent);
    outputs.forEach((descriptor) => closeSync(descriptor));
  }

  /** The job, or what sbatch said instead. */
  async answer(signal?: AbortSignal): Promise<SlurmJob | { complaint: string }> {
    const { sent } = this;
    const [status] = (await once(this.sbatch, "exit", { signal })) as [number | null];
    sent.sbatch = undefined;
    const complaint = printed(sent, "stderr").trim().split("\n").join("; ");
    if (status === 0) sent.job = identifyJob(sent);
    // An answer that timed out may have been a yes.
    else if (refusalKind(complaint) === "busy") sent.job = findJob(scriptOf(sent), sent.clusters);
    announceSent(sent);
    if (sent.job) return sent.job;
    return { complaint: status === 0 ? `it gave no job id${complaint && `; ${complaint}`}` : complaint };
  }

  /** Synchronous, so that it works while the process exits. */
  cancel(): void {
    const { sent } = this;
    for (let step = 0; step < LAST_WAIT.steps && sent.sbatch && printedJobs(sent).length === 0; step++)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LAST_WAIT.ms);
    withdraw(sent);
  }

  /** For a job that has left the queue: Slurm may give its id to another. */
  forget(): void {
    this.sent.sbatch = this.sent.job = undefined;
    announceSent(this.sent);
  }
}
