/** Checks a caller's options against a group of settings. */
import { z } from "zod";
import type { Control, Progress } from "../../src/base/control.js";
import { type Diagnostic, isStatus, limitNotes, note } from "../../src/base/diagnostics.js";
import { errorOf, quote, usageError } from "../../src/base/errors.js";

export type Shape = Record<string, z.ZodType>;
/** What a caller may give for a group of settings. */
export type Options<Group extends Shape> = z.input<z.ZodObject<Group>> & CommonOptions;
/** The same, checked and with defaults. */
export type Settings<Group extends Shape> = z.output<z.ZodObject<Group>> & Control & { strict?: boolean };

/** What every function takes. */
export interface CommonOptions {
  /** Stops the work. The promise is then rejected with the signal's reason, and no output is changed. */
  signal?: AbortSignal;
  /** Called as each stage starts and goes on. */
  onProgress?: (progress: Progress) => void;
  /** Called with what you should know that does not stop the work, as text and as data. Nothing is printed. */
  onNote?: (message: string, diagnostic: Diagnostic) => void;
  /**
   * Makes a note an error, unless it only says how the work goes. No output file is changed then.
   * @defaultValue false
   */
  strict?: boolean;
}

/** What the settings count that a user may take for sizes in bytes. */
const COUNTED: Record<string, string | undefined> = {
  size: "n-grams",
  units: "morphs",
  maxWords: "words",
  vocabSize: "words",
  minCount: "occurrences",
  sample: "lines",
};

export function controlOf({
  signal,
  onProgress,
  onNote,
  strict,
}: CommonOptions): Control & { strict?: boolean } {
  const report = limitNotes((found) => {
    if (strict && !isStatus(found)) throw errorOf(found, "input");
    onNote?.(found.message, found);
  });
  return { signal, onProgress, onNote: report, strict };
}

export function parseOptions<Group extends Shape>(group: Group, options: Options<Group>): Settings<Group> {
  const { signal, onProgress, onNote, strict, ...given } = options ?? ({} as Options<Group>);
  const control = controlOf({ signal, onProgress, onNote, strict });
  const result = z.strictObject(group).safeParse(given);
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
