/** Follows one job array to its end. */
import { setTimeout } from "node:timers/promises";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { type Failure, isOverLimit, limitError } from "./failure.js";
import { type Element, type SlurmJob, accountedElements, isLive, queuedElements } from "./queue.js";
import type { SharedRound } from "./round.js";
import { type ArrayRequest, logOf } from "./submission.js";

const POLL_MS = { first: 200, longest: 10_000 };
/** A shared disk may show a file late. NFS caches a folder for a minute, which is worth waiting for a job that succeeded. */
const FILE_DELAY_MS = { completed: 70_000, otherwise: 2000 };
const MOST_SILENT_POLLS = 30;
const NOTE_AFTER_MS = 60_000;

export class JobArray {
  constructor(
    private readonly job: SlurmJob,
    private readonly request: ArrayRequest,
    readonly shares: number[][],
    private readonly round: Pick<SharedRound<unknown, unknown>, "name" | "missing" | "collect" | "lacksAny">,
    private readonly control: Control,
  ) {}

  /** Waits for the results. Returns the elements that gave none and are worth another try. */
  async follow(onLeftQueue: () => void): Promise<Failure[]> {
    const { signal, onNote } = this.control;
    let noteAt = Date.now() + NOTE_AFTER_MS;
    for (let pause = POLL_MS.first, silent = 0; ; pause = Math.min(pause * 1.1, POLL_MS.longest)) {
      if (await this.isDoneWithin(pause, pause)) return [];
      const elements = await queuedElements(this.job, signal);
      silent = elements ? 0 : silent + 1;
      if (silent === MOST_SILENT_POLLS)
        throw inputError(
          "slurm-failed",
          "squeue does not answer",
          "Check the cluster, then run the command again",
        );
      if (!elements) continue;
      const live = elements.filter(isLive);
      if (live.length === 0) {
        onLeftQueue();
        return this.conclude(elements);
      }
      await this.stopAtLimit(elements);
      if (Date.now() < noteAt || !live.every(({ state }) => state === "PENDING")) continue;
      onNote?.(
        note(
          "slurm-waiting",
          `Slurm job ${this.job.id} is waiting: ${live[0].reason ?? "no reason is given"}`,
          "Wait, or ask for less with 'sbatch'",
        ),
      );
      noteAt = Infinity;
    }
  }

  private async conclude(queued: Element[]): Promise<Failure[]> {
    if (await this.isDoneWithin(FILE_DELAY_MS.otherwise)) return [];
    const isExplained = this.failures(queued).every(({ states }) => states.length > 0);
    const elements = isExplained
      ? queued
      : [...queued, ...(await accountedElements(this.job, this.control.signal))];
    const hasSucceeded = ({ states }: Failure): boolean =>
      states.length > 0 && states.every((state) => state === "COMPLETED");
    if (this.failures(elements).every(hasSucceeded)) await this.isDoneWithin(FILE_DELAY_MS.completed);
    return this.refuseLimits(this.failures(elements));
  }

  /** One element over a limit dooms the round, so the others are not waited for. */
  private async stopAtLimit(elements: Element[]): Promise<void> {
    const killed = (): Failure[] => this.failures(elements).filter(({ states }) => states.some(isOverLimit));
    if (killed().length === 0) return;
    await this.isDoneWithin(FILE_DELAY_MS.otherwise);
    this.refuseLimits(killed());
  }

  private refuseLimits(failures: Failure[]): Failure[] {
    for (const failure of failures) {
      const error = limitError(failure);
      if (error) throw error;
    }
    return failures;
  }

  private failures(elements: Element[]): Failure[] {
    return this.shares.flatMap((share, element) => {
      const task = share.find((index) => this.round.missing.has(index));
      if (task === undefined) return [];
      return {
        round: this.round.name,
        task,
        element: `${this.job.id}_${element}`,
        states: elements.filter(({ index = element }) => index === element).map(({ state }) => state),
        log: logOf(this.request, element),
      };
    });
  }

  private async isDoneWithin(milliseconds: number, step = POLL_MS.first): Promise<boolean> {
    for (let waited = 0; waited < milliseconds; waited += step) {
      await setTimeout(step, undefined, { signal: this.control.signal });
      this.round.collect();
      if (!this.round.lacksAny(this.shares.flat())) return true;
    }
    return false;
  }
}
