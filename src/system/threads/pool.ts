/** Workers that are all given the same data once, and then do one kind of job. */
import { pathToFileURL } from "node:url";
import { workerData } from "node:worker_threads";
import type { Options, Tinypool } from "tinypool";
import { modulePath } from "../io/package.js";
import { type Outcome, unwrap } from "./task.js";

export interface WorkerPool<Job, Result> {
  run(job: Job): Promise<Result>;
  close(): Promise<void>;
}

/** Starts `size` workers on `module`, which is named from the package's root without an ending. */
export async function startTinypool(module: string, size: number, options: Options): Promise<Tinypool> {
  const { Tinypool } = await import("tinypool");
  const filename = pathToFileURL(modulePath(module)).href;
  return new Tinypool({ filename, minThreads: size, maxThreads: size, execArgv: [], ...options });
}

/** `module` exports by default a function from a job to its `Outcome`. */
export async function startWorkerPool<Job, Result>(
  module: string,
  data: unknown,
  size: number,
  jobsEach = 2,
): Promise<WorkerPool<Job, Result>> {
  const pool = await startTinypool(module, size, { concurrentTasksPerWorker: jobsEach, workerData: data });
  return {
    run: async (job) => unwrap((await pool.run(job)) as Outcome) as Result,
    close: () => pool.destroy(),
  };
}

/** In a worker, the data that its pool was given. The pool puts its own first. */
export function poolData<Data>(): Data {
  return (workerData as [unknown, Data])[1];
}
