import { pathToFileURL } from "node:url";
import type { Diagnostic } from "../../base/diagnostics.js";
import { MorphlmError, errorOf } from "../../base/errors.js";
import { errorCode } from "../io/errors.js";
import { modulePath } from "../io/package.js";

/**
 * A function that may run in another thread or on another machine. Its input and output are small
 * JSON values, and the bulk goes through files. Running it again gives the same result.
 */
export interface Task<Input, Output> {
  /** The module that exports `run`, from the package's root, without an ending. */
  module: string;
  run: (input: Input) => Output | Promise<Output>;
  /** The files that it creates, if they are other than its input's `path`. */
  writes?: (input: Input) => string[];
}

export function filesWritten<Input>(task: Task<Input, unknown>, input: Input): string[] {
  const { path } = input as { path?: string };
  return task.writes?.(input) ?? (path === undefined ? [] : [path]);
}

/** Where tasks run. */
export interface Runner {
  /** Runs `task` on every input, and reports each as it ends. Either all outputs come back, or it throws. */
  map<Input, Output>(
    task: Task<Input, Output>,
    inputs: Input[],
    onDone: (index: number) => void,
    sizes?: number[],
  ): Promise<Output[]>;
  /** Gets ready for tasks that are soon to come. */
  prepare?(): void;
  close(): Promise<void>;
}

export interface TaskCall {
  module: string;
  name: string;
  input: unknown;
}

export type Outcome =
  | { output: unknown }
  | { error: Diagnostic; kind: MorphlmError["kind"] }
  | { error: { message: string; code?: string; stack?: string } };

export function callOf<Input>(task: Task<Input, unknown>, input: Input): TaskCall {
  return { module: task.module, name: task.run.name, input };
}

/** Runs a call at its destination. */
export function perform({ module, name, input }: TaskCall): Promise<Outcome> {
  return outcomeOf(async () => {
    const url = pathToFileURL(modulePath(module)).href;
    const exports = (await import(url)) as Record<string, (input: unknown) => unknown>;
    // A bundler may rename a function, and export it under its old name.
    return Object.values(exports).find((exported) => exported.name === name)!(input);
  });
}

/** Errors come back as data, since classes do not survive the trip. */
export async function outcomeOf(work: () => unknown): Promise<Outcome> {
  try {
    return { output: await work() };
  } catch (error) {
    if (error instanceof MorphlmError) return { error: error.toJSON(), kind: error.kind };
    const { message, stack } = error as Error;
    return { error: { message, stack, code: errorCode(error) } };
  }
}

export function unwrap(outcome: Outcome): unknown {
  if (!("error" in outcome)) return outcome.output;
  if ("kind" in outcome) throw errorOf(outcome.error, outcome.kind);
  const { message, code, stack } = outcome.error;
  throw Object.assign(new Error(message), { code, stack });
}

// The names under which calls and outcomes travel through a shared folder.
export const taskFile = (index: number, attempt: number): string => `task.${index}.${attempt}.json`;
export const outcomeFile = (index: number, attempt: number): string => `outcome.${index}.${attempt}.json`;
