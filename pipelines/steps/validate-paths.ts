/** What every command does first with its inputs and outputs, so that none is lost and no work is wasted. */
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { failAllocation } from "../../src/base/allocation.js";
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { usageError } from "../../src/base/errors.js";
import { expectSink, expectSource } from "../../src/system/io/arguments.js";
import { foreignKind } from "../../src/system/io/binary.js";
import { checksum } from "../../src/system/io/checksum.js";
import { isCompressed } from "../../src/system/io/decompress.js";
import { checkWritable, regularFile, type Sink, together } from "../../src/system/io/output.js";
import { headOf, identityOf, refuseReplacing } from "../../src/system/io/same-file.js";
import { listInputs, singleInput, type Source } from "../../src/system/io/source.js";
import { holdErrors } from "../../src/system/io/streams.js";
import { identify } from "../../src/text/identify.js";
import { isProfileFile } from "../../src/text/normalize/profile-file.js";
import { FILES } from "../build/folder/manifest.js";
import { FILE_SETTINGS } from "../settings/groups.js";

type Given<Item> = Item | undefined | (Item | undefined)[];

export interface CommandFiles {
  /** The inputs that no output may replace. Files that the settings name are among them. */
  reads?: Given<Source>;
  /** Whether the command would take this file from a folder of inputs. By default it takes all. It is asked at the end. */
  takes?: (path: string) => boolean;
  /** The names of the files that are read from beside an input, if they are there. */
  beside?: string[];
  /** The inputs of the same kind as the first output, which may be rewritten in place. Of a build folder, that is its model. */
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
  "oldTest",
  "model",
  "replacements",
  "labels",
  "boost",
  "terms",
  "lengths",
  "symbols",
  "words",
  "firstPass",
];
/** These are of the kind that their commands write. */
const REWRITTEN_SETTINGS = ["continue", "exceptions", "segmenter"];
const UNWRITTEN_ARCHIVE = /\.(bz2|xz|zst|zip)$/;

/** The files beside those that settings name, which their readers look for. */
const BESIDE_SETTINGS = {
  labels: ["added_tokens.json", "tokenizer_config.json"],
  phones: ["added_tokens.json", "tokenizer_config.json", "phones"],
};

/**
 * Refuses an output that cannot be written or would replace an input. Call it before the first `await`, when no stream has failed yet.
 * Returns the outputs that lie in a folder of inputs already, and may be either an earlier run's or the user's.
 */
export async function validatePaths(files: CommandFiles, settings: Control): Promise<string[]> {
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
  if (existing.length === 0) return [];

  const folders = [...reads, ...rewrites].filter(
    (source) => typeof source === "string" && isPlainFolder(source),
  );
  const named = (sources: Source[]): Source[] => sources.filter((source) => !folders.includes(source));
  const besides = [
    ...besideFiles(await filesOf(reads), files.beside),
    ...Object.entries(BESIDE_SETTINGS).flatMap(([key, names]) =>
      besideFiles([(settings as Record<string, unknown>)[key]], names),
    ),
  ];
  refuseReplacing(existing, [
    ...(await filesOf([...named(reads), ...besides, ...inputsAmong(settings)])),
    ...rewrites.flatMap(
      (source) => filesOfBuild(source)?.filter((file) => basename(file) !== FILES.lm) ?? [],
    ),
  ]);
  const rewritten = await filesOf(named(rewrites));
  refuseReplacing(
    existing.filter((path) => path !== regularFile(writes[0])),
    rewritten,
  );
  if (rewritten.length > 1 && rewritten.map(identityOf).includes(identityOf(existing[0])))
    settings.onNote?.(
      note(
        "repeated-entry",
        `${writes[0]} is one of the inputs too, and is read before it is replaced`,
        "If it is an earlier output, delete it and run this again",
        { file: existing[0] },
      ),
    );
  for (const path of existing) refuseForeign(path, rewritten);

  const inFolders = new Set((await filesOf(folders)).map(identityOf));
  return existing.filter((path) => inFolders.has(identityOf(path)));
}

function besideFiles(files: unknown[], names: string[] = []): string[] {
  const folders = new Set(files.filter((file) => typeof file === "string").map((file) => dirname(file)));
  return [...folders].flatMap((folder) => names.map((name) => join(folder, name)));
}

function isPlainFolder(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isDirectory() === true && !filesOfBuild(path);
}

/** `-o` before a wildcard makes an output of the first input. */
function refuseForeign(path: string, rewritten: string[]): void {
  const head = headOf(path);
  const isLattice =
    /\.(slf|lat)$/.test(path) &&
    rewritten.length === 0 &&
    identify(head.toString().split("\n").filter(Boolean))?.format === "htk";
  const kind = isLattice ? "a lattice" : foreignKind(head);
  if (kind)
    throw usageError(
      "would-overwrite",
      `writing ${path} would replace ${kind}`,
      "Write the output somewhere else, or delete that file first",
    );
}

/** Validates the paths and runs `work`. Its outputs appear together at the end, or not at all. */
export async function withFiles<Result>(
  files: CommandFiles,
  settings: Control,
  work: () => Promise<Result>,
): Promise<Result> {
  const amongInputs = await validatePaths(files, settings);
  const approve = async (draft: string, path: string): Promise<void> => {
    if (amongInputs.includes(path) && !(await isEarlierOutput(path, draft, files)))
      throw usageError(
        "would-overwrite",
        `writing ${path} would replace a file in the folder of inputs`,
        "Write the output somewhere else, or delete that file if it is an earlier output",
      );
  };
  return together(
    listed(files.writes).flatMap((sink) => regularFile(sink) ?? []),
    work,
    approve,
  ).catch(failAllocation());
}

/** A file is no input if the command does not read its kind, or if the other inputs give that very file. */
async function isEarlierOutput(
  path: string,
  draft: string,
  { takes, rewrites }: CommandFiles,
): Promise<boolean> {
  if (takes && !takes(path)) return true;
  const [old, fresh] = [path, draft].map((file) =>
    identify(headOf(file).toString().split("\n").filter(Boolean)),
  );
  if (old?.isModel && old === fresh && rewrites === undefined) return true;
  const [one, other] = await Promise.all(
    [path, draft].map(async (file) => (await checksum(await singleInput(file), {})).sha256),
  );
  return one === other;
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
