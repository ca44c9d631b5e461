/** What an earlier run wrote down about its files. Nothing in it is trusted: a damaged record only means more work. */
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { type Checksum, checksumOfText, digestOf } from "../../../src/system/io/checksum.js";
import { FILES, MANIFEST_FORMAT } from "./manifest.js";

/** What a stage made, and from what. */
export interface StageRecord<Summary = unknown> {
  /** A digest of the stage's inputs and settings. */
  key: string;
  files: Record<string, Checksum>;
  summary: Summary;
  /** What the user was told on the way. */
  notes: string[];
  /** A digest of all the above. */
  seal: string;
}

/** The checksums of the files that an earlier run left in a folder, by their paths from it. */
export type Written = Map<string, Checksum>;

export interface EarlierBuild {
  stages: Record<string, unknown>;
  written: Written;
}

const checksumSchema = z.object({ bytes: z.number(), sha256: z.string() });
const manifestSchema = z.object({
  format: z.literal(MANIFEST_FORMAT),
  stages: z.record(z.string(), z.unknown()).catch({}),
  report: checksumSchema.optional().catch(undefined),
});
/** How the report of a manifest without its checksum starts. */
const REPORT_START = /^<!doctype html>.*\n<title>morphlm/;

export function sealed<Summary>({
  key,
  files,
  summary,
  notes,
}: Omit<StageRecord<Summary>, "seal">): StageRecord<Summary> {
  return { key, files, summary, notes, seal: digestOf([key, files, summary, notes]) };
}

export function isRecordOf(key: string, record: unknown): record is StageRecord {
  const found = record as StageRecord | undefined;
  return found?.key === key && sealed(found).seal === found.seal;
}

export function readEarlierBuild(folder: string): EarlierBuild {
  const manifest = manifestSchema.safeParse(readRecord(join(folder, FILES.manifest))).data;
  if (!manifest) return { stages: {}, written: new Map() };
  const written: Written = new Map(
    Object.values(manifest.stages).flatMap((record) => [
      ...checksumsIn((record as { files?: unknown } | null)?.files),
    ]),
  );
  written.set(FILES.manifest, checksumOfText(readFileSync(join(folder, FILES.manifest))));
  const report = manifest.report ?? unrecordedReport(join(folder, FILES.report));
  if (report) written.set(FILES.report, report);
  return { stages: manifest.stages, written };
}

/** The sound entries of a table of files. A path that leads out of the folder is none. */
export function checksumsIn(files: unknown): Written {
  const written: Written = new Map();
  for (const [file, entry] of Object.entries(files ?? {})) {
    const checksum = checksumSchema.safeParse(entry).data;
    if (checksum && file.split(/[\\/]/).every((part) => /^\w[\w.-]{0,100}$/.test(part)))
      written.set(file, checksum);
  }
  return written;
}

export function readRecord(path: string): unknown {
  try {
    return JSON.parse(readFileSync(path, "utf8"));
  } catch {
    return undefined;
  }
}

function unrecordedReport(path: string): Checksum | undefined {
  const text = statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, "utf8") : "";
  return REPORT_START.test(text) ? checksumOfText(text) : undefined;
}
