/** For the commands that write one of several formats. */
import { usageError } from "../../src/base/errors.js";
import type { Sink } from "../../src/system/io/output.js";

/** The format that the output's name shows, where `--to` gives none. */
export function formatByEnding<Format extends string>(
  output: Sink,
  endings: [RegExp, Format][],
  formats: readonly Format[],
): Format {
  const format = endings.find(([ending]) => typeof output === "string" && ending.test(output))?.[1];
  if (format) return format;
  throw usageError(
    "missing-option",
    "the output's name does not show its format",
    `Give 'to' one of ${formats.join(", ")}`,
  );
}

export function refuseTerminal(binaryOutput: Sink): void {
  if (binaryOutput === "-" && process.stdout.isTTY)
    throw usageError(
      "conflicting-options",
      "a binary file would go to the terminal",
      "Name a file with 'output'",
    );
}
