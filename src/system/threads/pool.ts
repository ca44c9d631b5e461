/** Workers that are all given the same data once, and then do one kind of job. */
import { pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import type { Tinypool } from "tinypool";
import { modulePath } from "../io/package.js";
import { type Outcome, unwrap } from "./task.js";

interface PoolOptions {
  size: number;
  /** What every worker gets. It is made only if they start. */
  data?: () => unknown;
  /** How many jobs a worker may have at once. */
  jobsEach?: number;
  /** A small young generation saves memory where the jobs leave little garbage. */
  isLean?: boolean;
}

/** The workers start with the first job, so work that is too small to share does not wait for them. */
export class WorkerPool<Job, Result> {
  private pool?: Promise<Tinypool>;
  private closing?: Promise<void>;

  /** `module` is named from the package's root without an ending. Its default export takes a job and gives an `Outcome`. */
  constructor(
    private readonly module: string,
    private readonly options: PoolOptions,
  ) {}

  async run(job: Job): Promise<Result> {
    return unwrap((await (await this.start()).run(job)) as Outcome) as Result;
  }

  /** Stops the workers at once, whatever they are doing. */
  async close(): Promise<void> {
    if (this.pool) this.closing = this.pool.then((pool) => pool.destroy());
    this.pool = undefined;
    await this.closing;
  }

  start(): Promise<Tinypool> {
    const { size, data, jobsEach = 2, isLean } = this.options;
    return (this.pool ??= import("tinypool").then(
      ({ Tinypool }) =>
        new Tinypool({
          filename: pathToFileURL(modulePath(this.module)).href,
          minThreads: size,
          maxThreads: size,
          execArgv: [],
          concurrentTasksPerWorker: jobsEach,
          workerData: data?.(),
          resourceLimits: isLean ? { maxYoungGenerationSizeMb: 12 } : undefined,
        }),
    ));
  }
}

/** In a worker, the data that its pool was given. The pool puts its own first. */
export function poolData<Data>(): Data {
  return (workerData as [unknown, Data])[1];
}
