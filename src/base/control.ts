/** Progress, notes and stopping. */
import { type Diagnostic, isStatus, limitNotes } from "./diagnostics.js";
import { errorOf } from "./errors.js";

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
    await nextTurn();
    this.add(amount);
  }
}

/** What every function takes. */
export interface CommonOptions {
  /** Stops the work. The promise is then rejected with the signal's reason, and no output is changed. */
  signal?: AbortSignal;
  /** Called as each stage starts and goes on. */
  onProgress?: (progress: Progress) => void;
  /** Called with what you should know that does not stop the work, as text and as data. Nothing is printed. */
  onNote?: (message: string, diagnostic: Diagnostic) => void;
  /** Makes a note an error, unless it only says how the work goes. Default: `false`. */
  strict?: boolean;
}

export function controlOf({
  signal,
  onProgress,
  onNote,
  strict,
}: CommonOptions): Control & { strict?: boolean } {
  const report = limitNotes((found) => {
    if (strict && !isStatus(found)) throw errorOf(found, "input");
    onNote?.(found.message, found);
  });
  return { signal, onProgress, onNote: report, strict };
}

/** Lets timers and messages in. A browser has only the slower way. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
}

/** Gives up waiting for `promise` when the signal comes. */
export function abortable<Value>(promise: Promise<Value>, signal?: AbortSignal): Promise<Value> {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const stop = (): void => reject(signal.reason);
    if (signal.aborted) stop();
    signal.addEventListener("abort", stop);
    void promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}
