/** Tells whether an output is an input under another name. */
import { closeSync, openSync, readSync, fstatSync, realpathSync, statSync } from "node:fs";
import { usageError } from "../../base/errors.js";

/** The same for every path and link to one regular file. `-` is what standard input is redirected from. */
export function identityOf(path: string): string | undefined {
  try {
    const stats = path === "-" ? fstatSync(0, { bigint: true }) : statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino || realpathSync(path)}` : undefined;
  } catch {
    return undefined;
  }
}

/** Whether the shell sends standard output to this file. */
export function isStandardOutput(path: string): boolean {
  try {
    const stats = fstatSync(1, { bigint: true });
    return stats.isFile() && identityOf(path) === `${stats.dev}:${stats.ino}`;
  } catch {
    return false;
  }
}

export function refuseReplacing(outputs: string[], inputs: string[]): void {
  const byIdentity = new Map(outputs.map((output) => [identityOf(output), output]));
  byIdentity.delete(undefined);
  for (const input of byIdentity.size ? inputs : []) {
    const output = byIdentity.get(identityOf(input));
    if (output === undefined) continue;
    const name = input === "-" ? "the file on standard input" : `the input ${input}`;
    throw usageError(
      "would-overwrite",
      `writing ${output} would replace ${name}`,
      "Write the output somewhere else",
    );
  }
}

/** The first bytes of a regular file, or none if it cannot be read. */
export function headOf(path: string): Buffer {
  const head = Buffer.alloc(4096);
  try {
    const descriptor = openSync(path, "r");
    try {
      return head.subarray(0, readSync(descriptor, head));
    } finally {
      closeSync(descriptor);
    }
  } catch {
    return head.subarray(0, 0);
  }
}
