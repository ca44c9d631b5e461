import { range } from "../../../base/math/arrays.js";
import { WorkerPool } from "../../../system/threads/pool.js";
import { runSteps, type StepName, type STEPS, type StepTask } from "./steps.js";
import type { Histories, Varigram } from "./varigram.js";

/** Fewer n-grams than this are done before a helper would have heard of them. */
const SHARE = 20_000;

/** This thread and its helpers, at work on one model. No two write the same place, so their number changes no result. */
export class Team {
  private readonly pool: WorkerPool<StepTask, unknown[]>;

  constructor(
    readonly model: Varigram,
    private readonly helpers: number,
  ) {
    this.pool = new WorkerPool("src/lm/train/varigram/steps", { size: helpers, jobsEach: 1 });
  }

  async run<Name extends StepName>(
    step: Name,
    inputs: Parameters<(typeof STEPS)[Name]>[1][],
  ): Promise<ReturnType<(typeof STEPS)[Name]>[]> {
    const lanes = Math.min(inputs.length, 1 + this.helpers);
    const [own, ...others] = range(lanes).map((lane) => ({
      model: this.model,
      step,
      inputs: inputs.filter((_, at) => at % lanes === lane),
    }));
    const helped = others.map((task) => this.pool.run(task));
    // The helpers must have their tasks before this thread is busy with its own.
    const ready = lanes > 1 ? this.pool.start() : undefined;
    const outputs = await Promise.all([Promise.resolve(ready).then(() => runSteps(own)), ...helped]);
    return inputs.map(
      (_, at) => outputs[at % lanes][Math.floor(at / lanes)] as ReturnType<(typeof STEPS)[Name]>,
    );
  }

  /** The histories of an order, in ranges of about as many n-grams each. They are the same for any team, and so are sums over them. */
  split(order: number, only?: Uint8Array): Histories[] {
    const { tree } = this.model;
    const [start, end] = tree.levelStarts.slice(order, order + 2);
    const parts = Math.ceil((end - start) / SHARE);
    const firsts = range(parts).map((part) =>
      part === 0
        ? tree.levelStarts[order - 1]
        : tree.parentOf(start + Math.floor((part * (end - start)) / parts)),
    );
    return firsts.map((first, part) => ({ order, only, first, last: (firsts[part + 1] ?? start) - 1 }));
  }

  async adjust(): Promise<void> {
    await this.run(
      "adjust",
      range(this.model.tree.order).map((at) => at + 1),
    );
  }

  /** Works out the probabilities from the adjusted counts. `only` must mark the suffix of each history that it marks. */
  async smooth(only?: Uint8Array): Promise<void> {
    for (let order = 1; order <= this.model.tree.order; order++)
      await this.run("smooth", this.split(order, only));
  }

  async close(): Promise<void> {
    await this.pool.close();
  }
}
