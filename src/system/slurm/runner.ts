import { spawnSync } from "node:child_process";
import { setTimeout } from "node:timers/promises";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, usageError } from "../../base/errors.js";
import { range } from "../../base/math/arrays.js";
import type { Runner, Task } from "../threads/task.js";
import { JobArray } from "./array.js";
import { type Failure, lastError, nameOf } from "./failure.js";
import { checkSbatchOptions } from "./options.js";
import { SharedRound } from "./round.js";
import { Submission, refusalKind } from "./submission.js";

const ATTEMPTS = 3;
/** How long to keep asking a controller that is busy, or has no room for one more job. Work done is worth more patience. */
const PATIENCE_MS = { atFirst: 15_000, later: 1_800_000 };
const ASKING_MS = { first: 1000, longest: 60_000 };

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

/** Runs each round of tasks as a job array, or as several in turn where the site takes only small ones. */
export class SlurmRunner implements Runner {
  /** Set only while its job may be in the queue. */
  private submission?: Submission;
  /** The most elements that the site is thought to take at once. */
  private width: number;
  private hasSubmitted = false;

  constructor(private readonly options: SlurmOptions) {
    checkSbatchOptions(options.sbatch);
    const { error } = spawnSync("sbatch", ["--version"]);
    if (error)
      throw usageError(
        "slurm-failed",
        "'runner' slurm needs sbatch, which is not on PATH",
        "Run it on the cluster's login node",
      );
    this.width = options.jobs;
    // First, so that the jobs go before their scratch files do.
    process.prependOnceListener("exit", this.cancel);
  }

  async map<Input, Output>(
    task: Task<Input, Output>,
    inputs: Input[],
    onDone: (index: number) => void,
  ): Promise<Output[]> {
    const { jobs, scratchPath, logFolder, onNote } = this.options;
    const round = new SharedRound(scratchPath("slurm"), task, inputs, onDone);
    // The user's other jobs may have made room since the last round.
    this.width = Math.min(2 * this.width, jobs);
    for (let attempt = 1; round.missing.size > 0; attempt++) {
      const tasks = [...round.missing];
      const shares = range(Math.min(tasks.length, jobs)).map((element) =>
        tasks.filter((_, at) => at % jobs === element),
      );
      const failures = await this.runShares(round, shares, attempt > 1);
      const { size } = round.missing;
      if (size === 0) break;
      const failure = failures.find(({ task }) => round.missing.has(task)) ?? failures[0];
      if (attempt === ATTEMPTS) throw lastError(failure, ATTEMPTS, logFolder);
      onNote?.(
        note(
          "slurm-retrying",
          `No result came from ${nameOf(failure)}${size > 1 ? ` and ${size - 1} more` : ""}`,
          "Retrying",
        ),
      );
    }
    return round.outputs;
  }

  async close(): Promise<void> {
    process.off("exit", this.cancel);
    this.cancel();
  }

  private readonly cancel = (): void => {
    this.submission?.cancel();
    this.forget();
  };

  private readonly forget = (): void => {
    this.submission?.forget();
    this.submission = undefined;
  };

  private async runShares<Input, Output>(
    round: SharedRound<Input, Output>,
    shares: number[][],
    isRetry: boolean,
  ): Promise<Failure[]> {
    const failures: Failure[] = [];
    try {
      for (let waiting = shares; waiting.length > 0;) {
        const array = await this.submit(round, waiting);
        failures.push(...(await array.follow(this.forget)));
        // A retry may have been overtaken by an earlier attempt's results, and then is still in the queue.
        if (isRetry) this.cancel();
        else this.forget();
        waiting = waiting.slice(array.shares.length).filter((share) => round.lacksAny(share));
      }
    } finally {
      this.cancel();
    }
    return failures;
  }

  /** Sends as many of the `waiting` shares as the site takes. */
  private async submit<Input, Output>(
    round: SharedRound<Input, Output>,
    waiting: number[][],
  ): Promise<JobArray> {
    const { sbatch, signal } = this.options;
    let patience = this.hasSubmitted ? PATIENCE_MS.later : PATIENCE_MS.atFirst;
    for (let pause = ASKING_MS.first; ;) {
      signal?.throwIfAborted();
      const shares = waiting.slice(0, this.width);
      const request = round.prepare(shares);
      this.submission = new Submission(request, sbatch);
      const answer = await this.submission.answer(signal);
      if ("id" in answer) {
        this.hasSubmitted = true;
        return new JobArray(answer, request, shares, round, this.options);
      }
      const kind = refusalKind(answer.complaint);
      if ((kind === "size" || kind === "quota") && shares.length > 1) {
        this.width = Math.ceil(shares.length / 2);
        this.options.onNote?.(
          note(
            "slurm-retrying",
            `The tasks are sent in smaller arrays, since Slurm said: ${answer.complaint}`,
            "Fewer 'jobs' avoid that",
          ),
        );
      } else if ((kind === "busy" || kind === "quota") && patience > 0) {
        this.options.onNote?.(
          note(
            "slurm-waiting",
            `Waiting to send a job, since Slurm said: ${answer.complaint}`,
            "Wait, or end other jobs",
          ),
        );
        await setTimeout(pause, undefined, { signal });
        patience -= pause;
        pause = Math.min(2 * pause, ASKING_MS.longest);
      } else {
        throw inputError(
          "slurm-failed",
          `sbatch refused the job: ${answer.complaint}`,
          kind === "quota"
            ? "Let some of your other jobs end, or check 'sbatch' against the site's limits"
            : "Check 'sbatch' and the cluster",
        );
      }
    }
  }
}
