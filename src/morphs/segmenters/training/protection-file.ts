import { runInNewContext } from "node:vm";
import { inputError, quote } from "../../../base/errors.js";
import type { Normalizer } from "../../../text/normalize/normalize.js";
import { isPattern } from "../../../text/symbols.js";
import { parseTable } from "../../../text/tables/read-table.js";
import { type ListLine, type ListOptions, readRows } from "../../../text/tables/rows.js";
import type { Protection } from "../protection.js";

const PATTERN = /^\/.+\/$/;
/** A sound pattern takes microseconds on a word of this length, and one that backtracks without end takes years. */
const PROBE = { length: 60, milliseconds: 2000 };

/** A list of words, `/patterns/` and `stems*`. */
export async function readProtection(
  file: string,
  normalizer: Normalizer,
  options?: ListOptions,
): Promise<Protection> {
  const protection: Protection = { words: [], patterns: [], stems: [] };
  const add = (text: string, row: ListLine): void => {
    if (!PATTERN.test(text)) {
      const kind = /.\*$/.test(text) ? "stems" : "words";
      for (const word of normalizer.tokensOf(text.replace(/(?<=.)\*$/, ""))) protection[kind].push(word);
    } else if (isPattern(text.slice(1, -1))) {
      refuseBacktracking(text.slice(1, -1), row);
      protection.patterns.push(text.slice(1, -1));
    } else
      throw inputError(
        "malformed-line",
        `${quote(text)} is not a regular expression`,
        "Write it as in JavaScript",
        row,
      );
  };
  // The commas and spaces of a pattern part no columns.
  const others: ListLine[] = [];
  for (const row of await readRows(file, options)) {
    if (PATTERN.test(row.text.trim())) add(row.text.trim(), row);
    else others.push(row);
  }
  const { words, rows } = parseTable(others, { columns: "words", onNote: options?.onNote });
  words.forEach((word, at) => add(word, rows[at]));
  return protection;
}

/** Tries the pattern on runs of one letter that it then fails on. */
function refuseBacktracking(source: string, row: ListLine): void {
  const pattern = new RegExp(`^(?:${source})$`, "u");
  const words = [...new Set(`${source}a1`)].map((letter) => `${letter.repeat(PROBE.length)}\n`);
  try {
    runInNewContext(
      "words.some((word) => pattern.test(word))",
      { pattern, words },
      { timeout: PROBE.milliseconds },
    );
  } catch {
    throw inputError(
      "over-limit",
      `${quote(`/${source}/`)} would take too long on a long word`,
      'Repeat nothing that repeats itself: write "a+" for "(a+)+"',
      row,
    );
  }
}
