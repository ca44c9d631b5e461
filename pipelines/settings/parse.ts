/** Checks a caller's options against a group of settings. */
import { z } from "zod";
import type { Control } from "../../src/base/control.js";
import { quote, usageError } from "../../src/base/errors.js";

export type Shape = Record<string, z.ZodType>;
/** What a caller may give for a group of settings. */
export type Options<Group extends Shape> = z.input<z.ZodObject<Group>> & Control;
/** The same, checked and with defaults. */
export type Settings<Group extends Shape> = z.output<z.ZodObject<Group>> & Control;

/** What the settings count that a user may take for sizes in bytes. */
const COUNTED: Record<string, string | undefined> = {
  size: "n-grams",
  units: "morphs",
  maxWords: "words",
  vocabSize: "words",
  minCount: "occurrences",
  sample: "lines",
};

export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`;
}

export function parseOptions<Group extends Shape>(group: Group, options: Options<Group>): Settings<Group> {
  const { signal, onProgress, onNote, ...given } = options ?? ({} as Options<Group>);
  const result = z.strictObject(group).safeParse(given);
  if (result.success) {
    noteBytesForCounts(given, onNote);
    return { ...result.data, signal, onProgress, onNote } as Settings<Group>;
  }
  const [issue] = result.error.issues;
  if (issue.code === "unrecognized_keys") {
    throw usageError(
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
    `${flagOf(key)} cannot be ${quote(value)}${counted}`,
    issue.message[0].toUpperCase() + issue.message.slice(1),
  );
}

function noteBytesForCounts(given: object, onNote: Control["onNote"]): void {
  for (const [key, value] of Object.entries(given)) {
    const [typed, number] = (COUNTED[key] && /([^,]+[kmg])i?b/i.exec(String(value))) || [];
    if (typed)
      onNote?.(
        `${flagOf(key)} counts ${COUNTED[key]}, not bytes, so ${typed} is read as ${number} ${COUNTED[key]}.`,
      );
  }
}

/** The values of `group`'s keys. */
export function pick<Group extends Shape>(settings: object, group: Group): z.output<z.ZodObject<Group>> {
  return Object.fromEntries(Object.entries(settings).filter(([key]) => key in group)) as z.output<
    z.ZodObject<Group>
  >;
}

/** Options that are `undefined` must not hide the values that they are spread over. */
export function definedOnly<Given extends object>(options: Given): Partial<Given> {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  ) as Partial<Given>;
}
