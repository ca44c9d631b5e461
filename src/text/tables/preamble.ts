/** Parts a table's titles and header from its entries. */
import { type ListStyle, isComment } from "./entries.js";
import { columnNamed } from "./headers.js";
import { isNumber } from "./numbers.js";
import { LONGEST_PREAMBLE, type ListLine, noteRows } from "./rows.js";
import { type Table, fits, isEmptyLineCount, isSurelyEntry } from "./table.js";

/** A title has a capital. This is a word that lacks its count. */
const BARE_WORD = /^\p{Ll}[^\s,;]*[,;]*$/u;

export function partPreamble(
  rows: ListLine[],
  table: Table,
  style: ListStyle,
): { header: string[]; body: ListLine[] } {
  const start = rows.findIndex((row) => !isComment(row) || table.split(row.text).includes("#"));
  const head = rows.slice(start, start + LONGEST_PREAMBLE);
  const cut = head.map(({ text }) => table.split(text));
  const hasNumbers = table.columns.includes("number");
  const isHeader = (cells: string[]): boolean =>
    cells.length === table.columns.length &&
    !cells.some(isNumber) &&
    cells.filter(Boolean).length >= table.columns.filter((kind) => kind !== "nothing").length - 1 &&
    (columnNamed(cells, "word", "otherWord") >= 0 ||
      // Over text, "N" and "f" are tags.
      columnNamed(
        cells.filter((_, at) => table.columns[at] === "number"),
        "count",
      ) >= 0);
  const isEntry = (cells: string[], at: number): boolean =>
    fits(cells, table) ||
    // A word in a column that is mostly numbers.
    (!table.columns.includes("text") && cells.length === table.columns.length && cells.some(isNumber)) ||
    isSurelyEntry(head[at].text) ||
    BARE_WORD.test(head[at].text.trim()) ||
    isEmptyLineCount(cells, table);
  // A title such as "Table 1" can pass for an entry, but no header follows an entry.
  const mayFollowTitles = (at: number): boolean =>
    hasNumbers
      ? at < 2 || !isEntry(cut[at - 1], at - 1)
      : cut
          .slice(0, at)
          .every((cells, above) => isComment(head[above]) || cells.filter(Boolean).length < 2) ||
        (columnNamed(cut[at], "word") >= 0 && /^"?\p{Lu}/u.test(head[0].text));
  const named = cut.findIndex((cells, at) => isHeader(cells) && mayFollowTitles(at));
  const isSetOff = (at: number): boolean =>
    /^\p{Lu}/u.test(head[at].text) &&
    head[at + 1]?.line > head[at].line + 1 &&
    head[at + 2]?.line === head[at + 1].line + 1;
  const firstEntry = cut.findIndex((cells, at) => isEntry(cells, at) && !isSetOff(at));
  const first = named >= 0 ? named + 1 : Math.max(firstEntry, 0);
  // Without numbers to stand out from, a header could be an entry.
  const titles = head
    .slice(0, named >= 0 && hasNumbers ? named : first)
    .filter((row) => !isComment(row) && /[^\s,;"]/.test(row.text));
  noteRows(
    titles,
    "header-skipped",
    "is taken for a title or a header, and left out",
    "If it is an entry, move it down",
    style,
  );
  return { header: named >= 0 ? cut[named] : [], body: rows.slice(start + first) };
}
