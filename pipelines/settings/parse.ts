/** Checks a caller's options against a group of settings. */
import { z } from "zod";
import { type CommonOptions, type Control, controlOf } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { quote, usageError } from "../../src/base/errors.js";

export type Shape = Record<string, z.ZodType>;
/** What a group of settings accepts. */
export type Accepted<Group extends Shape> = z.input<z.ZodObject<Group>> & CommonOptions;
/** The options that only one side has, or for which the schema takes a value that the interface does not. */
type Differing<Given, Taken> =
  | Exclude<keyof Given, keyof Taken>
  | {
      [Key in keyof Taken]-?: Key extends keyof Given ? (Taken[Key] extends Given[Key] ? never : Key) : Key;
    }[keyof Taken];
/** Does not compile unless `Given` says exactly what the schema accepts. The error names the option. */
type Agreeing<Given, Group extends Shape> = Given & Record<Differing<Given, Accepted<Group>>, never>;
/** A group's options, checked and with defaults. */
export type Settings<Group extends Shape> = z.output<z.ZodObject<Group>> & Control & { strict?: boolean };

/** What the settings count that a user may take for sizes in bytes. */
const COUNTED: Record<string, string | undefined> = {
  size: "n-grams",
  units: "morphs",
  maxWords: "words",
  vocabSize: "words",
  minCount: "occurrences",
  sample: "lines",
};

const schemas = new WeakMap<Shape, z.ZodType<object>>();

/** A schema is slow to make, and a decoder checks its options for every utterance. */
function schemaOf(group: Shape): z.ZodType<object> {
  if (!schemas.has(group)) schemas.set(group, z.strictObject(group));
  return schemas.get(group)!;
}

export function parseOptions<Group extends Shape, Given extends Accepted<Group>>(
  group: Group,
  options: Agreeing<Given, Group>,
): Settings<Group> {
  const { signal, onProgress, onNote, strict, ...given }: CommonOptions = options ?? {};
  const control = controlOf({ signal, onProgress, onNote, strict });
  const result = schemaOf(group).safeParse(given);
  if (result.success) {
    noteBytesForCounts(given, control.onNote);
    return { ...result.data, ...control } as Settings<Group>;
  }
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys") {
    throw usageError(
      "unknown-option",
      `there is no option ${quote(issue.keys[0])}`,
      `The options are ${Object.keys(group).join(", ")}`,
    );
  }
  const key = String(issue.path[0]);
  const value = String((given as Record<string, unknown>)[key]);
  const counted =
    COUNTED[key] && /\di?b(,|$)/i.test(value)
      ? `: it counts ${COUNTED[key]}, and B is neither bytes nor a billion`
      : "";
  throw usageError(
    "invalid-option",
    `'${key}' cannot be ${quote(value)}${counted}`,
    issue.message[0].toUpperCase() + issue.message.slice(1),
  );
}

function noteBytesForCounts(given: object, onNote: Control["onNote"]): void {
  for (const [key, value] of Object.entries(given)) {
    const [typed, number] = (COUNTED[key] && /([^,]+[kmg])i?b/i.exec(String(value))) || [];
    if (typed)
      onNote?.(
        note(
          "count-not-bytes",
          `'${key}' counts ${COUNTED[key]}, not bytes, so ${typed} is read as ${number} ${COUNTED[key]}`,
          "Drop the B",
        ),
      );
  }
}

/** The values of `group`'s keys. */
export function pick<Group extends Shape>(settings: object, group: Group): z.output<z.ZodObject<Group>> {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => key in group)) as z.output<
    z.ZodObject<Group>
  >;
}
