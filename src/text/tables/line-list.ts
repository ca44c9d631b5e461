/** Reads a list without columns, or with lines of several forms. */
import { splitAtSpaces } from "../symbols.js";
import { isQuoted, unquote } from "./cells.js";
import { type List, type ListStyle, looseEntry, splitsAtSpaces } from "./entries.js";
import { columnNamed } from "./headers.js";
import { type ListLine, LONGEST_PREAMBLE, noteRows } from "./rows.js";

/** Dictionaries list short phrases too. A longer line is running text. */
export const LONGEST_PHRASE = 3;

export function readLines(uncommented: ListLine[], style: ListStyle): List {
  const rows = uncommented.slice(preambleLength(uncommented, style));
  const areQuoted = rows.every(({ text }) => isQuoted(text.trim()));
  const list: List = { words: [], rows: [], numbers: [] };
  const cells: string[] = [];
  for (const row of rows) {
    const text = areQuoted ? unquote(row.text.trim()) : row.text;
    const isSeries = rows.length === 1 && style.columns !== "weights" && /\p{L}"?[,;] ?"?\p{L}/u.test(text);
    if (isSeries)
      noteRows(
        rows,
        "column-doubt",
        "is read as entries with commas or semicolons between them",
        "Put each on a line of its own",
        style,
      );
    for (const entry of isSeries ? text.split(/[,;]/).map((cell) => unquote(cell.trim())) : [text]) {
      const [word, count] = looseEntry(entry, style);
      if (!word) continue;
      list.words.push(word);
      list.rows.push(row);
      cells.push(count);
    }
  }
  return cells.some(Boolean) ? { ...list, numbers: [{ name: "", cells }] } : list;
}

/** Above single words, a line of several may be a title. It is one if it is long, or set off by a header or a gap. */
function preambleLength(rows: ListLine[], style: ListStyle): number {
  const fieldsOf = ({ text }: ListLine): string[] => splitAtSpaces(text);
  const firstSingle = rows.slice(0, LONGEST_PREAMBLE).findIndex((row) => fieldsOf(row).length === 1);
  if (firstSingle < 0 || firstSingle === rows.length - 1) return 0;
  const hasHeader = isHeader(rows[firstSingle]);
  const titles = rows.slice(0, firstSingle);
  if (!hasHeader) {
    if (titles.length === 0 || rows.slice(firstSingle).some((row) => fieldsOf(row).length > 1)) return 0;
    // Among phrases, only a header shows where the entries start.
    if (
      !splitsAtSpaces(style) &&
      !/[.:]$/.test(titles[0].text.trim()) &&
      titles.every((row) => fieldsOf(row).length <= LONGEST_PHRASE)
    )
      return 0;
    const isSetOff = rows[firstSingle].line > titles.at(-1)!.line + 1;
    if (
      !isSetOff &&
      (style.columns === "units" || titles.every((row) => fieldsOf(row).length <= LONGEST_PHRASE))
    ) {
      if (style.columns === "counts")
        noteRows(
          titles,
          "column-doubt",
          "is read as an entry",
          'If it is a title, put "# " before it',
          style,
        );
      return 0;
    }
  }
  const length = firstSingle + Number(hasHeader);
  noteRows(
    rows.slice(0, length),
    "header-skipped",
    "is taken for a title or a header, and left out",
    "If it is an entry, move it down",
    style,
  );
  return length;
}

export function isHeader({ text }: ListLine): boolean {
  const name = unquote(text.trim());
  return /^[\p{L}\p{M}_]+$/u.test(name) && columnNamed([name], "word") === 0;
}
