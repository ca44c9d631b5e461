/** Shares the reading of a corpus's files among a cluster's tasks. */
import { closeSync, openSync } from "node:fs";
import { resolve } from "node:path";
import { type Diagnostic, limitNotes } from "../../base/diagnostics.js";
import { sum } from "../../base/math/arrays.js";
import { type Input, fileInput, sizeOf, totalSize } from "../../system/io/source.js";
import { MB } from "../../system/threads/names.js";
import type { Task } from "../../system/threads/task.js";
import type { Workspace } from "../../system/workspace/workspace.js";
import { type Spool, writeSpool } from "./spool.js";
import { Corpus, type Findings, type Recipe } from "./stream.js";

interface SpoolInput extends Recipe {
  files: { name: string; location: string; size: number }[];
  path: string;
}

interface Spooled {
  spool: Spool;
  findings: Findings;
}

const TASK_MEMORY = 512 * MB;

/** Undefined for a corpus that must be read in one place, or that is too small to share. */
export async function spoolOnNodes(corpus: Corpus, workspace: Workspace): Promise<Spool[] | undefined> {
  const { inputs, recipe } = corpus;
  const size = totalSize(inputs);
  if (size === undefined || !recipe || inputs.some(({ path }) => path === undefined)) return undefined;
  const groups = grouped(inputs, Math.max(MB, size / workspace.width));
  if (groups.length < 2) return undefined;
  const tasks = groups.map((group) => ({
    ...recipe,
    files: group.map(({ name, path, size }) => ({ name, location: resolve(path!), size: size! })),
    path: workspace.path("text"),
  }));
  const sizes = groups.map((group) => totalSize(group)!);
  const outputs = await workspace.run(SPOOL_FILES, tasks, {
    stage: "reading",
    unit: "bytes",
    sizes,
    disk: { bytes: sum(sizes) },
  });
  const spools: Spool[] = [];
  for (const [at, output] of outputs.entries()) {
    const { spool, findings } = output ?? (await spoolFiles(tasks[at], workspace.control.signal));
    corpus.include(findings);
    spools.push(spool);
  }
  return spools;
}

/** Null where the node cannot see the files. */
export async function spoolVisibleFiles(input: SpoolInput): Promise<Spooled | null> {
  if (input.files.every(({ location, size }) => sizeOf(location) === size)) return spoolFiles(input);
  closeSync(openSync(input.path, "w"));
  return null;
}

const SPOOL_FILES: Task<SpoolInput, Spooled | null> = {
  module: "src/text/corpus/spool-on-nodes",
  run: spoolVisibleFiles,
};

async function spoolFiles(
  { files, profile, options, path }: SpoolInput,
  signal?: AbortSignal,
): Promise<Spooled> {
  const notes: Diagnostic[] = [];
  const inputs = files.map(({ name, location, size }) => fileInput(location, size, name));
  const corpus = new Corpus(inputs, profile, {
    ...options,
    signal,
    threads: 1,
    memory: TASK_MEMORY,
    onNote: limitNotes((found) => notes.push(found)),
  });
  const spool = await writeSpool(corpus, path);
  return { spool, findings: { counts: corpus.counts, phrases: corpus.phrases, notes } };
}

/** Neighbours together, until they have `bytesEach`. */
function grouped(inputs: Input[], bytesEach: number): Input[][] {
  const groups: Input[][] = [];
  let bytes = Infinity;
  for (const input of inputs) {
    if (bytes >= bytesEach) [groups[groups.length], bytes] = [[], 0];
    groups.at(-1)!.push(input);
    bytes += input.size!;
  }
  return groups;
}
