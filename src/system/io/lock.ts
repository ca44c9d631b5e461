/** Keeps two builds out of one folder. */
import { mkdirSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { setTimeout } from "node:timers/promises";
import { inputError } from "../../base/errors.js";
import { explainSystemError } from "./errors.js";
import { type Leftover, announce, removeLeftovers } from "./leftovers.js";
import { claimTemporary, listTemporary, release } from "./temporary.js";

const ATTEMPTS = 4;

/** Runs `job` as the only writer of `folder`. A folder that was made for it and stays empty is removed. */
export async function withFolder<Result>(folder: string, job: () => Promise<Result>): Promise<Result> {
  const created: Leftover[] = [];
  let lock: string;
  try {
    const outermost = mkdirSync(folder, { recursive: true });
    if (outermost !== undefined) created.push({ path: resolve(folder), outermost: resolve(outermost) });
    created.forEach(announce);
    lock = await takeLock(folder);
  } catch (error) {
    throw explainSystemError(error, folder);
  }
  try {
    return await job();
  } finally {
    release(lock);
    removeLeftovers(created);
  }
}

/** Whoever writes a lock and then finds no other holds it. Two that find each other both step back. */
async function takeLock(folder: string): Promise<string> {
  for (let attempt = 1; ; attempt++) {
    const lock = claimTemporary(folder, "lock");
    writeFileSync(lock, "");
    const other = listTemporary(folder, "lock").find((path) => path !== lock);
    if (other === undefined) return lock;
    release(lock);
    if (attempt === ATTEMPTS) {
      const remedy = `Wait for it, or choose another folder. If it ran on another machine and has ended, remove ${other}`;
      throw inputError("locked", "another build is writing to this folder", remedy, { file: folder });
    }
    await setTimeout(20 + 100 * Math.random());
  }
}
