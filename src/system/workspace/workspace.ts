import { mkdirSync } from "node:fs";
import { unlink } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { type Control, Meter } from "../../base/control.js";
import { sum } from "../../base/math/arrays.js";
import { diskFullError, explainSystemError, isDiskFull } from "../io/errors.js";
import { type Sink, regularFile } from "../io/output.js";
import { claimTemporary, release } from "../io/temporary.js";
import { SlurmRunner } from "../slurm/runner.js";
import { DEFAULT_JOBS, type RUNNERS } from "../threads/names.js";
import { reclaimMemory } from "../threads/reclaim.js";
import { type Resources, planResources } from "../threads/resources.js";
import { ThreadRunner } from "../threads/runner.js";
import type { Runner, Task } from "../threads/task.js";

export interface WorkOptions extends Control {
  memory?: number;
  threads?: number;
  tempDir?: string;
  runner?: (typeof RUNNERS)[number];
  sbatch?: string[];
  jobs?: number;
}

/** One round of tasks, as the user sees it. */
export interface Round {
  stage: string;
  unit: string;
  /** Each task's share of the work, in `unit`. */
  sizes: number[];
  /** What the round writes and where, for the message when the disk fills. */
  disk: { bytes: number; folder?: string };
}

/** A scratch folder, a share of the machine and a runner, for the length of one job. */
export class Workspace {
  readonly resources: Resources;
  /** Whether tasks run on other machines, and how many may run at once. */
  readonly isCluster: boolean;
  readonly width: number;
  readonly folder: string;
  private readonly runner: Runner;
  private serial = 0;
  private removing?: Promise<unknown>;

  private constructor(
    readonly control: WorkOptions,
    private readonly parent: string,
  ) {
    this.resources = planResources(control.memory, control.threads);
    const { sbatch = [], jobs = DEFAULT_JOBS } = control;
    this.isCluster = control.runner === "slurm";
    this.width = this.isCluster ? jobs : this.resources.threads;
    this.runner = this.isCluster
      ? new SlurmRunner({
          ...control,
          sbatch,
          jobs,
          scratchPath: (name) => this.path(name),
          logFolder: parent,
        })
      : new ThreadRunner(this.resources, control.signal);
    this.folder = claimTemporary(resolve(parent), "scratch");
    try {
      mkdirSync(this.folder);
    } catch (error) {
      throw explainSystemError(error, parent);
    }
  }

  /** Runs `job` in a workspace beside `output`, whose disk is likelier than /tmp to be large and shared. */
  static async with<Result>(
    options: WorkOptions,
    output: Sink,
    job: (workspace: Workspace) => Promise<Result>,
  ): Promise<Result> {
    const file = regularFile(output);
    const elsewhere = options.runner === "slurm" ? "." : tmpdir();
    const workspace = new Workspace(
      options,
      options.tempDir ?? (file === undefined ? elsewhere : dirname(file)),
    );
    try {
      return await job(workspace);
    } catch (error) {
      throw isDiskFull(error) ? diskFullError(workspace.parent) : error;
    } finally {
      await Promise.all([workspace.removing, workspace.runner.close()]);
      release(workspace.folder);
    }
  }

  /** Lets the workers start while this thread is still busy. */
  prepare(): void {
    this.runner.prepare?.();
  }

  /** Gives the workers' memory back before long work on this thread. They start again when they are needed. */
  async rest(): Promise<void> {
    if (!this.isCluster) await this.runner.close();
    reclaimMemory(this.resources.memory);
  }

  /** A path for a new scratch file. */
  path(name: string): string {
    return join(this.folder, `${name}.${this.serial++}`);
  }

  remove(paths: Iterable<string>): void {
    // Freeing a large file takes long enough to hold up the next round. What fails to go here goes with the folder.
    this.removing = Promise.allSettled([this.removing, ...Array.from(paths, (path) => unlink(path))]);
  }

  /** Runs one round of tasks. Rounds of one stage can share a `meter`. */
  async run<Input, Output>(
    task: Task<Input, Output>,
    inputs: Input[],
    { stage, unit, sizes, disk }: Round,
    meter = new Meter(this.control, stage, unit, sum(sizes)),
  ): Promise<Output[]> {
    try {
      return await this.runner.map(task, inputs, (index) => meter.add(sizes[index]), sizes);
    } catch (error) {
      throw this.explainFullDisk(error, disk);
    }
  }

  explainFullDisk(error: unknown, { bytes, folder = this.parent }: Round["disk"]): unknown {
    return isDiskFull(error) ? diskFullError(folder, bytes) : error;
  }
}
