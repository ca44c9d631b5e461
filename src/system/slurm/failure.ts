/** Says why an element of a job array gave no result. */
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { inputError } from "../../base/errors.js";

export interface Failure {
  /** The name of the round, and the element's first task that has no result. */
  round: string;
  task: number;
  /** Such as "101_3". */
  element: string;
  /** What Slurm says of the element and its steps. */
  states: string[];
  log: string;
}

/** Where the site keeps no accounts and the controller has forgotten the job, the log still tells. */
const LIMITS = [
  {
    state: "OUT_OF_MEMORY",
    inLog: /oom[-_]kill|Exceeded (job|step) memory limit/i,
    what: "ran out of memory",
    remedy: "Ask for more, as with 'sbatch'=\"--mem=2G\"",
  },
  {
    state: "TIMEOUT",
    inLog: /DUE TO TIME LIMIT/,
    what: "reached its time limit",
    remedy: "Ask for more, as with 'sbatch'=\"--time=4:00:00\"",
  },
  { state: "DEADLINE", what: "missed its deadline", remedy: "Give 'sbatch' a later --deadline" },
];

export function isOverLimit(state: string): boolean {
  return LIMITS.some((limit) => limit.state === state);
}

export function nameOf({ round, task, element }: Failure): string {
  return `task ${task} of ${round} (Slurm job ${element})`;
}

/** The error for a task that Slurm killed at a limit, as it would again. Undefined for any other. */
export function limitError(failure: Failure): Error | undefined {
  const log = existsSync(failure.log) ? readFileSync(failure.log, "utf8") : "";
  const limit = LIMITS.find(({ state, inLog }) => failure.states.includes(state) || inLog?.test(log));
  return (
    limit && inputError("slurm-failed", `${nameOf(failure)} ${limit.what}: ${limit.state}`, limit.remedy)
  );
}

/** The error for a task that has had all its attempts. Its log is kept in `logFolder`. */
export function lastError(failure: Failure, attempts: number, logFolder: string): Error {
  const [state = "FAILED"] = failure.states;
  const cause = `${nameOf(failure)} failed ${attempts} times${state === "FAILED" ? "" : `, last as ${state}`}`;
  if (!existsSync(failure.log))
    return inputError(
      "slurm-failed",
      `${cause} and left no log`,
      "Check that the nodes see 'tempDir', node and morphlm at the same paths",
    );
  const kept = join(logFolder, `morphlm-${failure.element}.log`);
  copyFileSync(failure.log, kept);
  return inputError("slurm-failed", cause, `Its log is ${kept}`);
}
