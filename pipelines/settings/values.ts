/** The kinds of value that a setting can take, as typed or as the command line gives them. */
import { z } from "zod";
import { usageError } from "../../src/base/errors.js";
import { sum } from "../../src/base/math/arrays.js";
import { LEAST_MEMORY } from "../../src/system/threads/names.js";

/** A number, which the command line gives as text, perhaps with a suffix from `scales`. Only bytes may end in a bare B, which elsewhere reads as a billion. */
function numeric(
  expected: string,
  valid: (value: number) => boolean,
  scales: Record<string, number> = {},
  isBytes = false,
): z.ZodType<number, number | string> {
  return z.union([z.number(), z.string()], expected).transform((given, context) => {
    const [, digits, suffix, bytes] = /^(-?[\d.]+(?:e-?\d+)?)([kmgt]?)(i?b)?$/i.exec(String(given)) ?? [];
    const value = suffix ? Math.round(Number(digits) * scales[suffix.toLowerCase()]) : Number(digits);
    if (!Number.isFinite(value) || !valid(value) || (bytes && !suffix && !isBytes))
      context.addIssue(expected);
    return value;
  });
}

export const whole = (least: number, most = Number.MAX_SAFE_INTEGER): z.ZodType<number, number | string> =>
  numeric(
    `expected a whole number ${most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `of at least ${least}, such as 500, 20k or 2M`}`,
    (value) => Number.isInteger(value) && value >= least && value <= most,
    { k: 1e3, m: 1e6, g: 1e9 },
  );
/** For weights: far beyond any use, and far from where a score would overflow. */
const LARGEST = 1e9;
export const positive = numeric(
  "expected a number above zero, up to 1e9",
  (value) => value > 0 && value <= LARGEST,
);
export const trainingWeight = numeric(
  "expected a number from 1e-9 to 1e9",
  (value) => value >= 1 / LARGEST && value <= LARGEST,
);
export const anyNumber = numeric("expected a number from -1e9 to 1e9", (value) => Math.abs(value) <= LARGEST);
export const between = (least: number, most: number): z.ZodType<number, number | string> =>
  numeric(`expected a number from ${least} to ${most}`, (value) => value >= least && value <= most);
export const fraction = between(0, 1);
const SHARE = "expected a share above 0, such as 20% or 0.2";
export const share = z.union([z.number(), z.string()], SHARE).transform((given, context) => {
  const [, digits, percent] = /^([\d.e-]+) ?(%?)$/.exec(String(given)) ?? [];
  const value = Number(digits) / (percent ? 100 : 1);
  if (!(value > 0 && value <= 1)) context.addIssue(SHARE);
  return value;
});
/** A list, which the command line separates by commas. */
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

export const memorySize = numeric(
  "expected a size of at least 128M, such as 500M or 2G",
  (value) => value >= LEAST_MEMORY,
  {
    k: 2 ** 10,
    m: 2 ** 20,
    g: 2 ** 30,
    t: 2 ** 40,
  },
  true,
);

const THRESHOLDS = "expected counts that never decrease, separated by commas, such as 0,0,1";
export const thresholds = z
  .union([z.array(z.number()), z.string()], THRESHOLDS)
  .transform((given, context) => {
    const texts = typeof given === "string" ? given.trim().split(/\s*,\s*|\s+/) : given.map(String);
    const counts = texts.map(Number);
    if (texts.some((text, at) => !/^(0|[1-9]\d{0,14})$/.test(text) || counts[at] < counts[at - 1]))
      context.addIssue(THRESHOLDS);
    return counts;
  });

const WEIGHTS = "expected numbers of at least zero, not all zero, separated by commas, such as 0.9,0.1";
export const weightsSetting = z
  .union([z.array(z.number()), z.string()], WEIGHTS)
  .transform((given) =>
    typeof given === "string" ? given.split(",").map((cell) => (cell.trim() ? Number(cell) : NaN)) : given,
  )
  .refine((weights) => weights.every((weight) => weight >= 0) && weights.some(Boolean), WEIGHTS)
  .refine((weights) => Number.isFinite(sum(weights)), "expected smaller numbers, such as 0.9,0.1")
  .optional();

/** One weight for each of `count` things, equal unless given. */
export function weightsFor(weights: number[] | undefined, count: number, things: string): number[] {
  if (weights === undefined || weights.length === count) return weights ?? Array<number>(count).fill(1);
  throw usageError(
    "invalid-option",
    `'weights' has ${weights.length} ${weights.length === 1 ? "number" : "numbers"} for ${count} ${things}`,
    "Give one for each",
  );
}

/** Words as a shell would separate them, with quotes and nothing else. */
export const shellWords = z.union([z.array(z.string()), z.string()]).transform((given) => {
  if (typeof given !== "string") return given;
  return (given.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) =>
    word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"),
  );
});
