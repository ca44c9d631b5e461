/** The file `written.json` of a build. See docs/formats.md. */
import { endianness } from "node:os";
import { constants, deflateSync, inflateSync } from "node:zlib";
import { z } from "zod";
import { inputError } from "../../base/errors.js";
import { checkVersion, formatJson, isTable, validate } from "../../base/json.js";
import { clamp } from "../../base/math/arrays.js";
import { digestOf } from "../../system/io/checksum.js";
import { readJson } from "../../system/io/json.js";
import { writeOutput } from "../../system/io/output.js";
import { profileSchema } from "../../text/normalize/profile.js";
import { TASKS, untrainedModel, type WrittenModel } from "./model.js";
import { NumberPatterns } from "./number-patterns.js";

const FORMAT = "morphlm-written";
/** Weights mean nothing without the features and the shapes that made them, so a change to those needs a new version. */
const FORMAT_VERSION = 1;
const REBUILD = "The file is damaged: build again";

/** How many steps a weight of one has in each table. */
const STEPS = { wide: 32, deep: 64, output: 1024 };
const TABLES = Object.keys(STEPS) as (keyof typeof STEPS)[];

const fileSchema = z.object({
  profile: profileSchema,
  signs: z.array(z.string()).length(4),
  spellings: z.array(z.string()),
  patterns: z.array(z.tuple([z.string(), z.string()])),
  /** Each table as 16-bit little-endian numbers of steps, deflated and in base64. */
  weights: z.record(z.enum(TASKS), z.record(z.enum(TABLES), z.string())),
});

export function writeWrittenModel(path: string, model: WrittenModel, signal?: AbortSignal): Promise<void> {
  const { profile, signs, spellings, patterns, classifiers } = model;
  const weights = TASKS.map((task) => [
    task,
    Object.fromEntries(TABLES.map((table) => [table, packed(classifiers[task][table], STEPS[table])])),
  ]);
  const content = { profile, signs, spellings, patterns: patterns.all, weights: Object.fromEntries(weights) };
  const head = { format: FORMAT, version: FORMAT_VERSION, sha256: digestOf(content) };
  return writeOutput(path, [formatJson({ ...head, ...content }), "\n"], signal);
}

export async function readWrittenModel(file: string): Promise<WrittenModel> {
  const json = await readJson(file, 'a whole file from "morphlm build --written"');
  const { format, version, sha256, ...content } = isTable(json) ? json : ({} as Record<string, unknown>);
  checkVersion(json, FORMAT_VERSION, file);
  if (format !== FORMAT || version !== FORMAT_VERSION || sha256 !== digestOf(content))
    throw inputError("damaged-file", "the content does not match its checksum", REBUILD, { file });
  const { profile, signs, spellings, patterns, weights } = validate(fileSchema, content, file, REBUILD);
  const { classifiers } = untrainedModel(profile);
  for (const task of TASKS)
    for (const table of TABLES) unpack(weights[task][table], STEPS[table], classifiers[task][table]);
  return { profile, signs, spellings, patterns: new NumberPatterns(patterns), classifiers };
}

function packed(weights: Float32Array, steps: number): string {
  const whole = new Int16Array(weights.length);
  for (let at = 0; at < whole.length; at++)
    whole[at] = clamp(Math.round(weights[at] * steps), -0x7fff, 0x7fff);
  return deflateSync(littleEndian(Buffer.from(whole.buffer)), { strategy: constants.Z_RLE }).toString(
    "base64",
  );
}

function unpack(text: string, steps: number, weights: Float32Array): void {
  const whole = new Int16Array(new Uint8Array(littleEndian(inflateSync(Buffer.from(text, "base64")))).buffer);
  for (let at = 0; at < weights.length; at++) weights[at] = whole[at] / steps;
}

function littleEndian(bytes: Buffer): Buffer {
  return endianness() === "LE" ? bytes : bytes.swap16();
}
