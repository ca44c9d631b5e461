import { execFile, spawnSync } from "node:child_process";
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import type { Control } from "../io/control.js";
import { inputError, usageError } from "../io/errors.js";
import { packagePath } from "../io/package.js";
import { range } from "../math/arrays.js";
import { type Outcome, type Runner, type Task, callOf, outcomeFile, taskFile, unwrap } from "./task.js";

const ATTEMPTS = 3;
const POLL_MS = { first: 200, longest: 10_000 };
/** A shared file system may show a file later than Slurm shows that its job has ended. */
const FILE_DELAY_MS = 2000;
const MOST_SILENT_POLLS = 30;
const NOTE_AFTER_MS = 60_000;

/** Every name reaches the job as an argument, so nothing of the user's is ever read as shell code. */
const SCRIPT = '#!/bin/sh\nexec "$@"\n';

export interface SlurmOptions extends Control {
  /** Passed on to `sbatch`. */
  sbatch: string[];
  /** The most elements in one job array. */
  jobs: number;
  /** A path for a new scratch file, on a file system that the nodes share. */
  scratchPath: (name: string) => string;
  /** Where the log of a task that failed for good is kept. */
  logFolder: string;
}

/** Runs each round of tasks as a job array. Calls and outcomes are JSON files in the shared folder. */
export class SlurmRunner implements Runner {
  private job?: string;

  constructor(private readonly options: SlurmOptions) {
    const { error } = spawnSync("sbatch", ["--version"]);
    if (error)
      throw usageError(
        "--runner slurm needs sbatch, which is not on PATH",
        "Run it on the cluster's login node",
      );
    process.once("exit", this.cancel);
  }

  async map<Input, Output>(
    task: Task<Input, Output>,
    inputs: Input[],
    onDone: (index: number) => void,
  ): Promise<Output[]> {
    const folder = this.options.scratchPath("slurm");
    mkdirSync(folder);
    writeFileSync(join(folder, "job.sh"), SCRIPT);
    inputs.forEach((input, index) =>
      writeFileSync(join(folder, taskFile(index)), JSON.stringify(callOf(task, input))),
    );
    const outputs: Output[] = [];
    const missing = new Set(range(inputs.length));
    const collect = (): void => {
      const files = new Set(readdirSync(folder));
      for (const index of missing) {
        if (!files.has(outcomeFile(index))) continue;
        outputs[index] = unwrap(
          JSON.parse(readFileSync(join(folder, outcomeFile(index)), "utf8")) as Outcome,
        ) as Output;
        missing.delete(index);
        onDone(index);
      }
    };

    for (let attempt = 1; missing.size > 0; attempt++) {
      const { jobs } = this.options;
      const shares = range(Math.min(missing.size, jobs)).map((element) =>
        [...missing].filter((_, at) => at % jobs === element),
      );
      const job = this.submit(folder, task.run.name, attempt, shares);
      await this.follow(job, () => (collect(), missing.size === 0));
      if (missing.size === 0) break;
      const [lost] = missing;
      const element = shares.findIndex((share) => share.includes(lost));
      const name = `task ${lost} of ${task.run.name} (Slurm job ${job}_${element})`;
      if (attempt === ATTEMPTS)
        throw this.giveUp(name, join(folder, `${attempt}.${element}.log`), `${job}_${element}`);
      this.options.onNote?.(
        `No result came from ${name}${missing.size > 1 ? ` and ${missing.size - 1} more` : ""}. Retrying.`,
      );
    }
    return outputs;
  }

  async close(): Promise<void> {
    process.off("exit", this.cancel);
    this.cancel();
  }

  private readonly cancel = (): void => {
    if (this.job !== undefined) spawnSync("scancel", [this.job]);
    this.job = undefined;
  };

  private submit(folder: string, name: string, attempt: number, shares: number[][]): string {
    const plan = join(folder, `${attempt}.plan.json`);
    writeFileSync(plan, JSON.stringify(shares));
    // Slurm expands % in a log's path, and a backslash there turns all expansion off.
    const log = folder.includes("\\") ? "/dev/null" : join(folder.replaceAll("%", "%%"), `${attempt}.%a.log`);
    // In a process group of its own, away from Ctrl-C: a job whose id never came back could not be cancelled.
    const options = { encoding: "utf8", detached: true } as const;
    const { status, stdout, stderr } = spawnSync(
      "sbatch",
      [
        `--job-name=morphlm-${name}`,
        ...this.options.sbatch,
        ...["--parsable", "--no-requeue", `--array=0-${shares.length - 1}`, `--output=${log}`, "--chdir=/"],
        ...[join(folder, "job.sh"), process.execPath, packagePath("dist/src/run/slurm-job.js"), plan],
      ],
      options,
    );
    this.job = status === 0 ? /^(\d+)(;.*)?$/m.exec(stdout)?.[1] : undefined;
    if (this.job !== undefined) return this.job;
    throw inputError(
      `sbatch refused the job: ${stderr.trim().split("\n").join("; ")}`,
      "Check --sbatch, --jobs and the cluster",
    );
  }

  /** Waits until `isDone`, or until Slurm no longer has the job. */
  private async follow(job: string, isDone: () => boolean): Promise<void> {
    const { signal, onNote } = this.options;
    let noteAt = Date.now() + NOTE_AFTER_MS;
    for (let pause = POLL_MS.first, silent = 0; ; pause = Math.min(pause * 1.1, POLL_MS.longest)) {
      await setTimeout(pause, undefined, { signal });
      if (isDone()) break;
      const states = await queueStates(job);
      silent = states ? 0 : silent + 1;
      if (silent === MOST_SILENT_POLLS)
        throw inputError("squeue does not answer", "Check the cluster, then run the command again");
      if (states?.length === 0) {
        await setTimeout(FILE_DELAY_MS, undefined, { signal });
        isDone();
        break;
      }
      if (Date.now() < noteAt || !states?.every((state) => state.startsWith("PENDING"))) continue;
      onNote?.(`Slurm job ${job} is waiting: ${states[0]}.`);
      noteAt = Infinity;
    }
    this.job = undefined;
  }

  private giveUp(name: string, log: string, id: string): Error {
    const cause = `${name} failed ${ATTEMPTS} times`;
    if (!existsSync(log))
      return inputError(
        `${cause} and left no log`,
        "Check that the nodes see --temp-dir, node and morphlm at the same paths",
      );
    const kept = join(this.options.logFolder, `morphlm-${id}.log`);
    copyFileSync(log, kept);
    return inputError(cause, `Its log is ${kept}`);
  }
}

/** The state and reason of each unfinished element, or undefined if the controller does not answer. */
async function queueStates(job: string): Promise<string[] | undefined> {
  try {
    const { stdout } = await promisify(execFile)("squeue", [
      "--noheader",
      `--jobs=${job}`,
      "--format=%T (%r)",
    ]);
    return stdout.split("\n").filter(Boolean);
  } catch (error) {
    return /Invalid job id/i.test((error as { stderr?: string }).stderr ?? "") ? [] : undefined;
  }
}
