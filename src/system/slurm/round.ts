/** One round of tasks as files in a shared folder. */
import { existsSync, mkdirSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "../../base/math/arrays.js";
import { modulePath } from "../io/package.js";
import {
  type Outcome,
  type Task,
  callOf,
  filesWritten,
  outcomeFile,
  taskFile,
  unwrap,
} from "../threads/task.js";
import type { ArrayRequest } from "./submission.js";

/** What a job array is to do: for each element, the indexes of its tasks. */
export interface Plan {
  attempt: number;
  shares: number[][];
}

/**
 * An attempt that was given up may yet finish, or its files may only be slow to show. So each attempt writes
 * under names of its own, and the first whose files are all there has them renamed to those that the caller gave.
 */
export class SharedRound<Input, Output> {
  readonly name: string;
  readonly outputs: Output[] = [];
  readonly missing: Set<number>;
  private attempts = 0;

  constructor(
    private readonly folder: string,
    private readonly task: Task<Input, Output>,
    private readonly inputs: Input[],
    private readonly onDone: (index: number) => void,
  ) {
    this.name = task.run.name;
    this.missing = new Set(range(inputs.length));
    mkdirSync(folder);
  }

  /** Writes the files of a new attempt at these tasks. */
  prepare(shares: number[][]): ArrayRequest {
    const attempt = ++this.attempts;
    for (const index of shares.flat()) {
      const ownNames = new Map<unknown, string>(this.filesOf(index, attempt));
      const call = JSON.stringify(
        callOf(this.task, this.inputs[index]),
        (_, value: unknown) => ownNames.get(value) ?? value,
      );
      writeFileSync(join(this.folder, taskFile(index, attempt)), call);
    }
    const stem = join(this.folder, String(attempt));
    writeFileSync(`${stem}.plan.json`, JSON.stringify({ attempt, shares } satisfies Plan));
    const command = [process.execPath, modulePath("src/system/slurm/job"), `${stem}.plan.json`];
    return { name: `morphlm-${this.name}`, elements: shares.length, stem, command };
  }

  /** Takes the outcomes that have arrived, from any attempt. */
  collect(): void {
    const files = new Set(readdirSync(this.folder));
    for (const index of this.missing)
      range(this.attempts).some((at) => files.has(outcomeFile(index, at + 1)) && this.accept(index, at + 1));
  }

  lacksAny(tasks: number[]): boolean {
    return tasks.some((index) => this.missing.has(index));
  }

  private accept(index: number, attempt: number): boolean {
    const files = this.filesOf(index, attempt);
    const givenNames = new Map<unknown, string>(files.map(([given, own]) => [own, given]));
    let outcome: Outcome;
    try {
      const text = readFileSync(join(this.folder, outcomeFile(index, attempt)), "utf8");
      outcome = JSON.parse(text, (_, value: unknown) => givenNames.get(value) ?? value) as Outcome;
    } catch {
      return false; // its name has come before its content
    }
    const output = unwrap(outcome) as Output;
    if (!files.every(([, own]) => existsSync(own))) return false;
    for (const [given, own] of files) renameSync(own, given);
    this.outputs[index] = output;
    this.missing.delete(index);
    this.onDone(index);
    return true;
  }

  private filesOf(index: number, attempt: number): [given: string, own: string][] {
    return filesWritten(this.task, this.inputs[index]).map((path) => [path, `${path}.attempt${attempt}`]);
  }
}
