import { setImmediate } from "node:timers/promises";
import { abortable } from "../../base/control.js";
import { range } from "../../base/math/arrays.js";
import { WorkerPool } from "./pool.js";
import { reclaimMemory } from "./reclaim.js";
import type { Resources } from "./resources.js";
import { callOf, type Runner, type Task, type TaskCall } from "./task.js";

/** Runs tasks on this machine. Workers start only when there is more than one thing to do. */
export class ThreadRunner implements Runner {
  private readonly pool: WorkerPool<{ call: TaskCall; memory?: number }, unknown>;

  constructor(
    private readonly resources: Resources,
    private readonly signal?: AbortSignal,
  ) {
    this.pool = new WorkerPool("src/system/threads/worker", {
      size: resources.threads,
      jobsEach: 1,
      isLean: true,
    });
  }

  async map<Input, Output>(
    task: Task<Input, Output>,
    inputs: Input[],
    onDone: (index: number) => void,
    sizes = inputs.map(() => 0),
  ): Promise<Output[]> {
    const lanes = Math.min(this.resources.threads, inputs.length);
    const outputs: Output[] = [];
    // With the largest first, the threads end at about the same time.
    const order = range(inputs.length).sort((a, b) => sizes[b] - sizes[a]);
    let next = 0;
    const lane = async (): Promise<void> => {
      while (next < inputs.length) {
        const index = order[next++];
        outputs[index] = await (lanes > 1
          ? this.call(task, inputs[index])
          : this.callHere(task, inputs[index]));
        onDone(index);
      }
    };
    // After a failure, the tasks under way end before anyone removes the files that they write.
    const failures: unknown[] = [];
    const stop = (error: unknown): void => {
      failures.push(error);
      next = inputs.length;
    };
    await Promise.all(Array.from({ length: lanes }, () => lane().catch(stop)));
    if (failures.length) throw failures[0];
    return outputs;
  }

  private async call<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
    this.signal?.throwIfAborted();
    const output = this.pool.run({ call: callOf(task, input), memory: this.resources.memory });
    try {
      return (await abortable(output, this.signal)) as Output;
    } finally {
      // The task must not go on writing files that are about to be removed.
      if (this.signal?.aborted) await this.pool.close();
    }
  }

  prepare(): void {
    if (this.resources.threads > 1) void this.pool.start();
  }

  async close(): Promise<void> {
    await this.pool.close();
  }

  private async callHere<Input, Output>(task: Task<Input, Output>, input: Input): Promise<Output> {
    await setImmediate();
    this.signal?.throwIfAborted();
    const output = await task.run(input);
    reclaimMemory(this.resources.memory);
    return output;
  }
}
