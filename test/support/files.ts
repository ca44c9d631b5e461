import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Readable, Writable } from "node:stream";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const BIN = join(ROOT, "bin/morphlm.js");
export const fixture = (name) => join(ROOT, "test/fixtures", name);
export const read = (path) => readFileSync(path, "utf8");
export const linesIn = (text) => text.split("\n").slice(0, -1);
export const stream = (...chunks) => Readable.from(chunks);

/** A folder for one test file. `file(name, content)` writes there, and `file()` gives a fresh path. */
export function scratch() {
  const folder = mkdtempSync(join(tmpdir(), "morphlm-test-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let serial = 0;
  const file = (name = `file${serial++}`, content = undefined) => {
    if (content !== undefined) writeFileSync(join(folder, name), content);
    return join(folder, name);
  };
  return Object.assign(file, { folder, with: (content) => file(undefined, content) });
}

/** What `job` writes to the sink that it is given. */
export async function captured(job) {
  const chunks = [];
  await job(new Writable({ write: (chunk, _, done) => (chunks.push(Buffer.from(chunk)), done()) }));
  return Buffer.concat(chunks).toString();
}

export function run(program, args, options = {}) {
  const result = spawnSync(program, args, { encoding: "utf8", maxBuffer: 1 << 30, ...options });
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  return result;
}

export const cli = (args, input = "", options = {}) =>
  run(process.execPath, [BIN, ...args], { input, ...options });

/** The standard output of a program that must succeed. */
export function output(program, args, options = {}) {
  const result = run(program, args, options);
  if (result.status !== 0)
    throw new Error(`${program} ${args.join(" ")} failed:\n${result.stderr}${result.stdout}`);
  return result.stdout;
}
