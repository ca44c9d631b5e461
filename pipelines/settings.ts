import { existsSync, readdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { z } from "zod";
import { TEXT_FORMATS } from "../src/corpus/records.js";
import type { Control } from "../src/io/control.js";
import { quote, usageError } from "../src/io/errors.js";
import { checkVersion, readJson, validate } from "../src/io/json.js";
import { packagePath } from "../src/io/package.js";
import { MARKERS } from "../src/markers/styles.js";
import { MAX_ORDER } from "../src/ngram/vocabulary.js";
import { LEAST_MEMORY } from "../src/run/resources.js";
import { RUNNERS } from "../src/run/workspace.js";
import { METHOD_NAMES } from "../src/segment/methods/index.js";
import { DAMPENINGS } from "../src/segment/segmenter.js";
import { TARGETS } from "../src/targets/limits.js";

/** Every setting, checked and given its default in one place for the command, the library and config files. */

/** A number, which the command line gives as text, perhaps with a suffix from `scales`. */
function numeric(
  expected: string,
  valid: (value: number) => boolean,
  scales: Record<string, number> = {},
): z.ZodType<number, number | string> {
  return z.union([z.number(), z.string()], expected).transform((given, context) => {
    const [, digits, suffix] = /^(-?[\d.]+(?:e-?\d+)?)([kmgt]?)(?:i?b)?$/i.exec(String(given)) ?? [];
    const value = suffix ? Math.round(Number(digits) * scales[suffix.toLowerCase()]) : Number(digits);
    if (!Number.isFinite(value) || !valid(value)) context.addIssue(expected);
    return value;
  });
}

export const whole = (least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number, number | string> =>
  numeric(
    `expected a whole number ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}, such as 500, 20k or 2M`}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    { k: 1e3, m: 1e6, g: 1e9 },
  );
export const positive = numeric("expected a number above zero", (value) => value > 0);
export const anyNumber = numeric("expected a number", () => true);
export const fraction = numeric("expected a number from 0 to 1", (value) => value >= 0 && value <= 1);
/** A list, which the command line parts by commas. */
export const listOf = <Item, Given>(item: z.ZodType<Item, Given>): z.ZodType<Item[], Given[] | string> =>
  z.preprocess(
    (given) => (typeof given === "string" ? given.split(",") : [given].flat()),
    z.array(item),
  ) as z.ZodType<Item[], Given[] | string>;
export const choice = <const Names extends readonly string[]>(
  names: Names,
): z.ZodEnum<{ [Name in Names[number]]: Name }> => z.enum(names, `expected one of ${names.join(", ")}`);
export const toggle = z.boolean().default(false);
export const path = z.string().min(1);

const memory = numeric(
  "expected a size of at least 128M, such as 500M or 2G",
  (value) => value >= LEAST_MEMORY,
  {
    k: 2 ** 10,
    m: 2 ** 20,
    g: 2 ** 30,
    t: 2 ** 40,
  },
);

const THRESHOLDS = "expected counts that never decrease, parted by commas, such as 0,0,1";
const thresholds = z.union([z.array(z.number()), z.string()], THRESHOLDS).transform((given, context) => {
  const texts = typeof given === "string" ? given.trim().split(/\s*,\s*|\s+/) : given.map(String);
  const counts = texts.map(Number);
  if (texts.some((text, at) => !/^(0|[1-9]\d{0,14})$/.test(text) || counts[at] < counts[at - 1]))
    context.addIssue(THRESHOLDS);
  return counts;
});

const WEIGHTS = "expected numbers above zero, parted by commas, such as 0.9,0.1";
export const weightsSetting = z
  .union([z.array(z.number()), z.string()], WEIGHTS)
  .transform((given) => (typeof given === "string" ? given.split(",").map(Number) : given))
  .refine(
    (weights) => weights.every((weight) => weight >= 0 && weight < Infinity) && weights.some(Boolean),
    WEIGHTS,
  )
  .optional();

/** One weight for each of `count` things, equal unless given. */
export function weightsFor(weights: number[] | undefined, count: number, things: string): number[] {
  if (weights === undefined || weights.length === count) return weights ?? Array<number>(count).fill(1);
  throw usageError(`--weights has ${weights.length} numbers for ${count} ${things}`, "Give one for each");
}

/** Words as a shell would part them, with quotes and nothing else. */
const shellWords = z.union([z.array(z.string()), z.string()]).transform((given) => {
  if (typeof given !== "string") return given;
  return (given.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"),
  );
});

export const DEFAULT_MARKER = "w";
export const DEFAULT_VOCABULARY_SIZE = 60_000;
/** For a method that has no lexicon of its own. */
export const DEFAULT_UNBOUNDED_UNITS = 25_000;
export const DEFAULT_NAME_SHARE = 0.3;
export const COMPARE_DEFAULTS = {
  method: "baseline",
  units: "auto,30k",
  dampening: "ones,log",
  marker: "w,right",
  size: "1M",
};
export const DEFAULT_ORDER = 6;
export const DEFAULT_MAX_WORDS = 100_000;

export const markerSettings = { marker: choice(MARKERS).optional() };

export const profileSettings = { lang: z.string().min(1).optional(), verbatim: toggle };

export const readingSettings = {
  encoding: z.string().optional(),
  format: choice(TEXT_FORMATS).optional(),
  field: z.union([z.string(), z.int().positive()]).transform(String).optional(),
  splitSentences: toggle,
  dedupe: toggle,
  skipBadLines: toggle,
};

export const trainingSettings = {
  method: choice(METHOD_NAMES).default("baseline"),
  units: whole(1).optional(),
  minCount: whole(1).default(1),
  maxWords: whole(1).optional(),
  dampening: choice(DAMPENINGS).default("ones"),
  corpusWeight: positive.optional(),
  annotations: path.optional(),
  annotationsEncoding: z.string().optional(),
  annotationWeight: positive.optional(),
  continue: path.optional(),
  startFrom: choice(["baseline", "crf"]).optional(),
  perplexityThreshold: positive.optional(),
  protect: path.optional(),
  forceSplit: z.string().default("-"),
  seed: whole(0, 2 ** 31 - 1).default(1),
};

export const modelSettings = {
  order: whole(1, MAX_ORDER).optional(),
  prune: thresholds.default([]),
  size: whole(1).optional(),
  dev: path.optional(),
  vocab: path.optional(),
};

export const lexiconSettings = {
  target: choice(TARGETS).optional(),
  dictionary: path.optional(),
  exceptions: path.optional(),
  phones: path.optional(),
  probabilities: toggle,
};

// These change how the work is done, never its result.
export const streamingSettings = { memory: memory.optional(), threads: whole(1, 1024).optional() };
export const machineSettings = {
  ...streamingSettings,
  tempDir: path.optional(),
  runner: choice(RUNNERS).optional(),
  sbatch: shellWords.optional(),
  jobs: whole(1).optional(),
};

/** The settings whose values name files. */
export const FILE_SETTINGS = [
  "segmenter",
  "annotations",
  "continue",
  "protect",
  "vocab",
  "dev",
  "dictionary",
  "exceptions",
  "phones",
  "test",
] as const;

type Shape = Record<string, z.ZodType>;
/** What a caller may give for a group of settings. */
export type Options<Group extends Shape> = z.input<z.ZodObject<Group>> & Control;
/** The same, checked and with defaults. */
export type Settings<Group extends Shape> = z.output<z.ZodObject<Group>> & Control;

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function settle<Group extends Shape>(group: Group, options: Options<Group>): Settings<Group> {
  const { signal, onProgress, onNote, ...given } = options;
  const result = z.strictObject(group).safeParse(given);
  if (result.success) return { ...result.data, signal, onProgress, onNote } as Settings<Group>;
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys") {
    throw usageError(
      `there is no option ${quote(issue.keys[0])}`,
      `The options are ${Object.keys(group).join(", ")}`,
    );
  }
  const key = String(issue.path[0]);
  const value = String((given as Record<string, unknown>)[key]);
  throw usageError(
    `${flagOf(key)} cannot be ${quote(value)}`,
    issue.message[0].toUpperCase() + issue.message.slice(1),
  );
}

/** The values of `group`'s keys. */
export function pick<Group extends Shape>(settings: object, group: Group): z.output<z.ZodObject<Group>> {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => key in group)) as z.output<
    z.ZodObject<Group>
  >;
}

/** Reads a config file, or a preset by name. Paths in it start from its own folder. */
export async function readConfig<Group extends Shape>(name: string, group: Group): Promise<Options<Group>> {
  const presets = packagePath("configs", "presets");
  const isPreset = !/[./\\]/.test(name);
  const file = isPreset ? resolve(presets, `${name}.json`) : name;
  if (isPreset && !existsSync(file)) {
    const names = readdirSync(presets).map((preset) => preset.replace(".json", ""));
    throw usageError(
      `there is no preset ${quote(name)}`,
      `Give a file's path, or one of ${names.join(", ")}`,
    );
  }
  const content = await readJson(file, "a config");
  checkVersion(content, 1, file);
  const about = { version: z.literal(1).optional(), description: z.string().optional() };
  validate(
    z.strictObject({ ...about, ...group }),
    content,
    file,
    'The keys are the flags of "morphlm build", in camelCase',
  );
  const options = pick(content as object, group) as Record<string, string>;
  for (const key of [...FILE_SETTINGS, "tempDir", ...(/[./\\]/.test(options.lang ?? "") ? ["lang"] : [])]) {
    if (key in options) options[key] = resolve(dirname(file), options[key]);
  }
  return options as Options<Group>;
}
