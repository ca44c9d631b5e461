/** One element of a Slurm job array. It runs its share of a plan's tasks, and leaves a file for each outcome. */
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { isDiskFull } from "../io/errors.js";
import { claimProcess } from "../threads/reclaim.js";
import { type TaskCall, outcomeFile, perform, taskFile } from "../threads/task.js";
import type { Plan } from "./round.js";

claimProcess();
const plan = process.argv[2];
const folder = dirname(plan);
const { attempt, shares } = JSON.parse(readFileSync(plan, "utf8")) as Plan;

for (const index of shares[Number(process.env.SLURM_ARRAY_TASK_ID)]) {
  process.stderr.write(`task ${index}\n`);
  const outcome = await perform(
    JSON.parse(readFileSync(join(folder, taskFile(index, attempt)), "utf8")) as TaskCall,
  );
  if ("error" in outcome && !("kind" in outcome) && !isDiskFull(outcome.error)) {
    // It may be this node's fault. With no outcome, the task is tried again.
    process.stderr.write(`${outcome.error.stack}\n`);
    process.exitCode = 1;
    continue;
  }
  const path = join(folder, outcomeFile(index, attempt));
  writeFileSync(`${path}.${process.pid}`, JSON.stringify(outcome));
  renameSync(`${path}.${process.pid}`, path);
}
