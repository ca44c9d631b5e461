/** What every command does first with its inputs and outputs, so that none is lost and no work is wasted. */
import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { usageError } from "../../src/base/errors.js";
import { expectSink, expectSource } from "../../src/system/io/arguments.js";
import { isCompressed } from "../../src/system/io/decompress.js";
import { checkWritable, regularFile, type Sink, together } from "../../src/system/io/output.js";
import { identityOf, refuseReplacing } from "../../src/system/io/same-file.js";
import { listInputs, type Source } from "../../src/system/io/source.js";
import { holdErrors } from "../../src/system/io/streams.js";
import { isProfileFile } from "../../src/text/normalize/profile-file.js";
import { FILES } from "../build/folder/manifest.js";
import { FILE_SETTINGS } from "../settings/groups.js";

type Given<Item> = Item | undefined | (Item | undefined)[];

export interface CommandFiles {
  /** The inputs that no output may replace. Files that the settings name are among them. */
  reads?: Given<Source>;
  /** The inputs of the same kind as the output, which may be rewritten in place. Of a build folder, that is its model. */
  rewrites?: Given<Source>;
  writes?: Given<Sink>;
}

/** The settings that name an input, beside those that a build records. */
const OTHER_FILE_SETTINGS = [
  "config",
  "lexicon",
  "ref",
  "train",
  "addUnits",
  "maxent",
  "model",
  "replacements",
  "labels",
  "boost",
  "symbols",
  "words",
  "firstPass",
];
/** These are of the kind that their commands write. */
const REWRITTEN_SETTINGS = ["continue", "exceptions", "segmenter"];
const UNWRITTEN_ARCHIVE = /\.(bz2|xz|zst|zip)$/;

/** Refuses an output that cannot be written or would replace an input. Call it before the first `await`, when no stream has failed yet. */
export async function validatePaths(files: CommandFiles, settings: Control): Promise<void> {
  const [reads, rewrites, writes] = [listed(files.reads), listed(files.rewrites), listed(files.writes)];
  [...reads, ...rewrites, ...writes].forEach(holdErrors);
  [...reads, ...rewrites].forEach(expectSource);
  writes.forEach(expectSink);
  writes.forEach(checkWritable);
  const paths = writes.flatMap((sink) => regularFile(sink) ?? []);
  const repeated = paths.find(
    (path, at) => paths.findIndex((other) => resolve(other) === resolve(path)) < at,
  );
  if (repeated !== undefined)
    throw usageError(
      "conflicting-options",
      `two outputs would go to ${repeated}`,
      "Give each a file of its own",
    );
  await refuseUnpacking(writes, rewrites);
  for (const path of paths.filter((path) => UNWRITTEN_ARCHIVE.test(path)))
    settings.onNote?.(
      note(
        "not-compressed",
        `${path} will not be compressed: only an output named .gz is`,
        "Name it so, or compress it afterwards",
        { file: path },
      ),
    );

  const existing = paths.filter((path) => existsSync(path));
  if (existing.length === 0) return;
  const inputs = [
    ...(await filesOf([...reads, ...inputsAmong(settings)])),
    ...rewrites.flatMap(
      (source) => filesOfBuild(source)?.filter((file) => basename(file) !== FILES.lm) ?? [],
    ),
  ];
  refuseReplacing(existing, inputs);
}

/** Validates the paths and runs `work`. Its outputs appear together at the end, or not at all. */
export async function withFiles<Result>(
  files: CommandFiles,
  settings: Control,
  work: () => Promise<Result>,
): Promise<Result> {
  await validatePaths(files, settings);
  return together(
    listed(files.writes).flatMap((sink) => regularFile(sink) ?? []),
    work,
  );
}

/** An archive may be rewritten in place only as an archive. */
async function refuseUnpacking(writes: Sink[], rewrites: Source[]): Promise<void> {
  for (const sink of writes) {
    if (typeof sink !== "string" || sink.endsWith(".gz") || !regularFile(sink) || !existsSync(sink)) continue;
    const isInput = (await filesOf(rewrites)).map(identityOf).includes(identityOf(sink));
    if (isInput && isCompressed(sink))
      throw usageError(
        "would-overwrite",
        `writing ${sink} would replace the input, an archive, with an uncompressed file`,
        "Write the output somewhere else: one named .gz is compressed",
      );
  }
}

/** The files that the settings name, but for those of a kind that may be rewritten. */
export function inputsAmong(settings: object): string[] {
  const values = settings as Record<string, unknown>;
  return [...FILE_SETTINGS, ...OTHER_FILE_SETTINGS, ...(isProfileFile(values.lang) ? ["lang"] : [])]
    .filter((key) => !REWRITTEN_SETTINGS.includes(key))
    .map((key) => values[key])
    .filter((value) => typeof value === "string");
}

async function filesOf(sources: Source[]): Promise<string[]> {
  const files: string[] = [];
  for (const source of sources.filter((source) => typeof source === "string")) {
    if (source === "-") files.push(source);
    else if (existsSync(source))
      for (const name of filesOfBuild(source) ?? (await listInputs(source)).map((input) => input.name))
        files.push(name);
  }
  return files;
}

/** Those that commands read, if `source` is a build folder. */
function filesOfBuild(source: Source): string[] | undefined {
  if (
    typeof source !== "string" ||
    ![FILES.manifest, FILES.segmenter].every((name) => existsSync(join(source, name)))
  )
    return undefined;
  return [FILES.manifest, FILES.segmenter, FILES.lm, FILES.binary, FILES.words].map((name) =>
    join(source, name),
  );
}

function listed<Item>(given: Given<Item>): Item[] {
  return (Array.isArray(given) ? given : [given]).filter((item) => item !== undefined);
}
