/** How long a word and a line of a corpus may be. */
import { LINE_FEED } from "../../base/bytes.js";
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { IS_SPACE } from "../../base/word-table.js";
import { type Block, countLines } from "../../system/io/lines.js";

export const MAX_WORD_BYTES = 10_000;
const LONG_LINE_BYTES = 100_000;

interface Skipping {
  onBadLine?: () => void;
  /** Whether the command has a flag for that. */
  canSkip?: boolean;
}

/** Refuses or empties a line with a word over the limit. Such a word covers one of the probed bytes, so the others need no look. */
export function limitWords({ bytes, file, line }: Block, { onBadLine, canSkip }: Skipping = {}): Block {
  for (let probe = 0; probe < bytes.length; probe += MAX_WORD_BYTES) {
    let [start, end] = [probe, probe];
    while (start > 0 && !IS_SPACE[bytes[start - 1]]) start--;
    while (!IS_SPACE[bytes[end]]) end++;
    if (end - start <= MAX_WORD_BYTES) continue;
    if (!onBadLine) {
      throw inputError(
        "over-limit",
        `a word of ${end - start} bytes is over the limit of ${MAX_WORD_BYTES}`,
        `Put spaces between words${canSkip ? ", or pass 'skipBadLines'" : ""}`,
        { file, line: line + countLines(bytes.subarray(0, start)) },
      );
    }
    onBadLine();
    bytes = Buffer.from(bytes).fill(
      " ",
      bytes.lastIndexOf(LINE_FEED, start) + 1,
      bytes.indexOf(LINE_FEED, end),
    );
  }
  return { bytes, file, line };
}

export function longLineHint({ bytes, file }: Block, lines: number): Diagnostic | undefined {
  return bytes.length > LONG_LINE_BYTES * lines
    ? note(
        "long-lines",
        `${file} has very long lines, and each counts as one sentence`,
        "'splitSentences' cuts raw text into sentences",
        { file },
      )
    : undefined;
}
