/** Progress, notes and stopping. */
import { setImmediate } from "node:timers/promises";
import type { Diagnostic } from "./diagnostics.js";

export interface Progress {
  stage: string;
  /** What `done` and `total` count, such as `bytes` or `words`. */
  unit: string;
  done: number;
  /** Absent when the end is not known, as with a pipe. */
  total?: number;
}

/** How a caller follows and stops long work. */
export interface Control {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Something the user should know that does not stop the work. */
  onNote?: (note: Diagnostic) => void;
}

/** Reports the progress of one stage. */
export class Meter {
  private done = 0;

  constructor(
    private readonly control: Control,
    private readonly stage: string,
    private readonly unit: string,
    private readonly total?: number,
  ) {
    this.add(0);
  }

  add(amount: number): void {
    const { stage, unit, total } = this;
    this.done += amount;
    this.control.signal?.throwIfAborted();
    this.control.onProgress?.({ stage, unit, done: this.done, total });
  }

  /** For loops that hold the thread: lets a signal arrive, then reports. */
  async pause(amount: number): Promise<void> {
    await setImmediate();
    this.add(amount);
  }
}
