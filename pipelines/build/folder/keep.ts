/** Keeps a user's own files out of the way of those that we put in a folder. */
import { existsSync, lstatSync, renameSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Control } from "../../../src/base/control.js";
import { note } from "../../../src/base/diagnostics.js";
import { formatJson } from "../../../src/base/json.js";
import { type Checksum, checksumOfFile, checksumOfText } from "../../../src/system/io/checksum.js";
import { writeOutput } from "../../../src/system/io/output.js";
import { FILES } from "./manifest.js";
import { checksumsIn, readRecord, type Written } from "./records.js";

const SUFFIX = ".kept";

export async function hasChecksum(
  path: string,
  expected: Checksum | undefined,
  signal?: AbortSignal,
): Promise<boolean> {
  if (expected === undefined || !existsSync(path)) return false;
  const stats = statSync(path);
  return (
    stats.isFile() &&
    stats.size === expected.bytes &&
    (await checksumOfFile(path, signal)).sha256 === expected.sha256
  );
}

/**
 * Of what lies at the paths of `coming` in `folder`, lists all that is neither as we left it nor the same as
 * what comes. A path with no checksum in `coming` is to be emptied.
 */
export async function findUsersFiles(
  folder: string,
  coming: Map<string, Checksum | undefined>,
  written: Written,
  signal?: AbortSignal,
): Promise<string[]> {
  const found = new Set<string>();
  for (const [file, next] of coming) {
    const obstacle = parentsOf(file).find(
      (parent) =>
        isThere(join(folder, parent)) &&
        !statSync(join(folder, parent), { throwIfNoEntry: false })?.isDirectory(),
    );
    const path = join(folder, file);
    if (obstacle !== undefined) found.add(obstacle);
    else if (isThere(path)) {
      const isOurs =
        lstatSync(path).isFile() &&
        ((await hasChecksum(path, written.get(file), signal)) || (await hasChecksum(path, next, signal)));
      if (!isOurs) found.add(file);
    }
  }
  return [...found];
}

/** Renames each of `files` to a name that is free, and says so. */
export function moveAside(
  folder: string,
  files: string[],
  written: Written,
  { onNote }: Control,
  reason?: string,
): void {
  for (const file of files) {
    const path = join(folder, file);
    let kept = path + SUFFIX;
    for (let serial = 2; isThere(kept); serial++) kept = `${path}${SUFFIX}-${serial}`;
    const why =
      reason ?? (written.has(file) ? "was changed after morphlm wrote it" : "is not on record as morphlm's");
    const remedy =
      written.has(file) && file === FILES.lexicon
        ? "Pronunciations in a file given to 'exceptions' outlast a rebuild"
        : "Keep files of your own under other names";
    // The note comes first, as it may be made an error.
    onNote?.(
      note("file-moved-aside", `${path} ${why}, so it is moved aside and kept as ${kept}`, remedy, {
        file: path,
      }),
    );
    renameSync(path, kept);
  }
}

const LEDGER = ".morphlm-written.json";

/** Writes a few small files into a folder that has no manifest. A hidden file remembers which are ours. */
export async function writeIntoFolder(
  folder: string,
  contents: Record<string, string>,
  control: Control,
): Promise<void> {
  const coming = new Map(Object.entries(contents).map(([file, text]) => [file, checksumOfText(text)]));
  const written = checksumsIn((readRecord(join(folder, LEDGER)) as { files?: unknown } | undefined)?.files);
  moveAside(folder, await findUsersFiles(folder, coming, written), written, control);
  for (const [file, text] of Object.entries(contents)) await writeOutput(join(folder, file), [text]);
  await writeOutput(join(folder, LEDGER), [formatJson({ version: 1, files: Object.fromEntries(coming) })]);
}

/** A link that leads nowhere is there too. */
function isThere(path: string): boolean {
  return lstatSync(path, { throwIfNoEntry: false }) !== undefined;
}

function parentsOf(file: string): string[] {
  return dirname(file) === "." ? [] : [...parentsOf(dirname(file)), dirname(file)];
}
