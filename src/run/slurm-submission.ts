/** One call of `sbatch`, and the job that comes of it. */
import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { namedClusters } from "./slurm-options.js";
import { type Job, cancelJob, findJob, soleCluster } from "./slurm-queue.js";

/** Every name reaches the job as an argument, so nothing of the user's is ever read as shell code. */
const SCRIPT = '#!/bin/sh\nexec "$@"\n';
/** As --parsable has it, or in the usual words where a site's wrapper drops that option. */
const JOB_ID = /^[ \t]*(?:(\d+)(?:;(\S+))?|Submitted batch job (\d+)(?: on cluster (\S+))?)\s*$/gm;
const UNWANTED_VARIABLES = /^SBATCH_(WAIT|ARRAY_INX)$/;
/** How long a stop waits for an sbatch that is under way. */
const LAST_WAIT = { steps: 20, ms: 50 };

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
  private readonly script: string;
  private readonly clusters?: string;
  private hasAnswered = false;
  private job?: Job;

  constructor(
    private readonly request: ArrayRequest,
    userOptions: string[],
  ) {
    const { name, elements, stem, command } = request;
    this.clusters = namedClusters(userOptions, process.env);
    this.script = `${stem}.job.sh`;
    writeFileSync(this.script, SCRIPT);
    // Slurm expands % in a log's path, and a backslash there turns all expansion off.
    const log = stem.includes("\\") ? "/dev/null" : `${stem.replaceAll("%", "%%")}.%a.log`;
    const args = [
      `--job-name=${name}`,
      ...userOptions,
      ...["--parsable", "--no-requeue", `--array=0-${elements - 1}`],
      ...[`--output=${log}`, `--error=${log}`, "--chdir=/", this.script, ...command],
    ];
    const env = Object.fromEntries(
      Object.entries(process.env).filter(([variable]) => !UNWANTED_VARIABLES.test(variable)),
    );
    // It answers into files and is out of Ctrl-C's reach, so that a process that exits can still learn the id.
    const outputs = [openSync(`${stem}.stdout`, "w"), openSync(`${stem}.stderr`, "w")];
    this.sbatch = spawn("sbatch", args, { env, detached: true, stdio: ["ignore", ...outputs] });
    outputs.forEach((descriptor) => closeSync(descriptor));
  }

  /** The job, or what sbatch said instead. */
  async answer(signal?: AbortSignal): Promise<Job | { complaint: string }> {
    const [status] = (await once(this.sbatch, "exit", { signal })) as [number | null];
    this.hasAnswered = true;
    const complaint = this.printed("stderr").trim().split("\n").join("; ");
    if (status === 0) this.job = this.identify();
    // An answer that timed out may have been a yes.
    else if (refusalKind(complaint) === "busy") this.job = findJob(this.script, this.clusters);
    if (this.job) return this.job;
    return { complaint: status === 0 ? `it gave no job id${complaint && `; ${complaint}`}` : complaint };
  }

  /** Synchronous, so that it works while the process exits. */
  cancel(): void {
    if (!this.hasAnswered) {
      for (let step = 0; step < LAST_WAIT.steps && this.printedJobs().length === 0; step++)
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LAST_WAIT.ms);
      this.sbatch.kill();
      this.job = this.identify();
    }
    if (this.job) cancelJob(this.job);
  }

  /** A site's banner may hold a line that looks like an id. Where there is doubt, the queue is asked. */
  private identify(): Job | undefined {
    const jobs = this.printedJobs();
    const last = jobs.at(-1);
    if (last && this.clusters && !last.cluster) return findJob(this.script, this.clusters);
    if (jobs.length === 1 && this.hasAnswered) return last;
    return findJob(this.script, this.clusters) ?? (last && { ...last, requiredName: this.request.name });
  }

  private printedJobs(): Job[] {
    return Array.from(this.printed("stdout").matchAll(JOB_ID), (match) => ({
      id: match[1] ?? match[3],
      cluster: match[2] ?? match[4] ?? soleCluster(this.clusters),
    }));
  }

  private printed(stream: "stdout" | "stderr"): string {
    try {
      return readFileSync(`${this.request.stem}.${stream}`, "utf8");
    } catch {
      return ""; // the scratch folder is gone
    }
  }
}
