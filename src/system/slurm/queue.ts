/** Asks Slurm about a job, and cancels it. */
import { execFile, spawn, spawnSync } from "node:child_process";
import { promisify } from "node:util";

export interface SlurmJob {
  id: string;
  /** Ids are unique only within a cluster. */
  cluster?: string;
  /** Set where the id is not certain. Slurm then cancels the job only if it has this name and is the user's. */
  requiredName?: string;
}

/** One element of a job array, or without `index` any number of them. */
export interface Element {
  index?: number;
  state: string;
  reason?: string;
}

const LIVE = `PENDING RUNNING SUSPENDED COMPLETING CONFIGURING RESIZING SIGNALING STAGE_OUT STOPPED
  REQUEUED REQUEUE_FED REQUEUE_HOLD RESV_DEL_HOLD SPECIAL_EXIT EXPEDITING`.split(/\s+/);
const ENDED = `COMPLETED CANCELLED FAILED TIMEOUT DEADLINE OUT_OF_MEMORY NODE_FAIL BOOT_FAIL
  PREEMPTED REVOKED`.split(/\s+/);
const ELEMENT = new RegExp(
  `^\\s*(?:\\d+(?:_(\\d+))?[^\\s|]*[\\s|]+)?(${[...LIVE, ...ENDED].join("|")})\\b(?: \\((.*)\\))?`,
);

const ANSWER_MS = 120_000;
/** For what holds the thread, also while the user waits for Ctrl-C to work. */
const BLOCKING_MS = 1500;

export function isLive({ state }: Element): boolean {
  return LIVE.includes(state);
}

/** The elements that the controller remembers, or undefined if it does not answer. */
export async function queuedElements(job: SlurmJob, signal?: AbortSignal): Promise<Element[] | undefined> {
  try {
    return await askForElements("squeue", ["--all", "--states=all", "--format=%i %T (%r)"], job, signal);
  } catch (error) {
    signal?.throwIfAborted();
    return /Invalid job id/i.test((error as { stderr?: string }).stderr ?? "") ? [] : undefined;
  }
}

/** The elements in the site's accounts, if it keeps any. */
export async function accountedElements(job: SlurmJob, signal?: AbortSignal): Promise<Element[]> {
  try {
    return await askForElements("sacct", ["--parsable2", "--format=JobID,State"], job, signal);
  } catch {
    signal?.throwIfAborted();
    return [];
  }
}

/** The user's job that runs `script`, for when sbatch has not said which that is. */
export function findJob(script: string, clusters?: string, waitMs = BLOCKING_MS): SlurmJob | undefined {
  const { stdout } = spawnSync(
    "squeue",
    ["--noheader", "--all", ...ownJobs(), ...onCluster(clusters), "--format=%F %o"],
    { encoding: "utf8", env: environment(), timeout: waitMs, maxBuffer: Infinity },
  );
  let cluster = soleCluster(clusters);
  for (const line of (stdout ?? "").split("\n")) {
    cluster = /^CLUSTER: (\S+)/.exec(line)?.[1] ?? cluster;
    const [, id, command] = /^(\d+) (.*)/.exec(line) ?? [];
    if (command?.startsWith(script) && (cluster || !clusters)) return { id, cluster };
  }
  return undefined;
}

export function soleCluster(clusters?: string): string | undefined {
  return clusters === "all" || clusters?.includes(",") ? undefined : clusters;
}

/** Synchronous, so that it works while the process exits. */
export function cancelJob({ id, cluster, requiredName }: SlurmJob, waitMs = BLOCKING_MS): void {
  const guards = requiredName === undefined ? [] : [`--name=${requiredName}`, ...ownJobs()];
  const args = [...onCluster(cluster), ...guards, id];
  // In a process group of its own, away from a second Ctrl-C.
  const options = { env: environment(), stdio: "ignore", detached: true } as const;
  if (!spawnSync("scancel", args, { ...options, timeout: waitMs }).error) return;
  // A slow controller gets its time, without anyone waiting for it.
  spawn("scancel", args, options)
    .on("error", () => {})
    .unref();
}

async function askForElements(
  program: string,
  args: string[],
  { id, cluster }: SlurmJob,
  signal?: AbortSignal,
): Promise<Element[]> {
  const { stdout } = await promisify(execFile)(
    program,
    ["--noheader", `--jobs=${id}`, ...onCluster(cluster), ...args],
    { env: environment(), signal, timeout: ANSWER_MS, maxBuffer: Infinity },
  );
  // Other lines are a cluster's heading or a site's banner.
  return stdout.split("\n").flatMap((line) => {
    const [, index, state, reason] = ELEMENT.exec(line) ?? [];
    return state ? { index: index === undefined ? undefined : Number(index), state, reason } : [];
  });
}

function onCluster(cluster?: string): string[] {
  return cluster === undefined ? [] : [`--clusters=${cluster}`];
}

function ownJobs(): string[] {
  return process.getuid ? [`--user=${process.getuid()}`] : [];
}

/** Without the user's defaults, which would hide our job, ask before cancelling it, or aim at another cluster. */
function environment(): NodeJS.ProcessEnv {
  return Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(SQUEUE_|SCANCEL_|SACCT_|SLURM_CLUSTERS$)/.test(name)),
  );
}
