/** Finds whether a list is a table, and what separates its columns. */
import { range, sum, tally } from "../../base/math/arrays.js";
import { splitAtSpaces } from "../symbols.js";
import { rawCells, unquote } from "./cells.js";
import { type ListStyle, splitsAtSpaces } from "./entries.js";
import { columnNamed, namesColumns } from "./headers.js";
import { isNumber, joinNoBreakThousands } from "./numbers.js";
import { type ListLine, LONGEST_PREAMBLE, sampleOf, shareOf } from "./rows.js";

export interface Table {
  separator: string;
  split(text: string): string[];
  /** What most cells of each column hold. */
  columns: ("number" | "text" | "nothing")[];
}

const MOST_COLUMNS = 100;
/** More words on a line are running text, or units listed side by side. */
const MOST_SPACED_TEXT_COLUMNS = 3;
const ANY_SEPARATOR = /[\s,;|:]/;

/** Of two that fit as well, the first wins. */
const CANDIDATES: Omit<Table, "columns">[] = [
  ...["\t", ";", ",", "|", ":"].map((separator) => ({
    separator,
    split: (text: string) => rawCells(text, separator),
  })),
  { separator: " ", split: (text) => splitAtSpaces(joinNoBreakThousands(text)) },
  { separator: " ", split: splitJoiningThousands },
];

/** For a list in which a plain space separates both the columns and the thousands of a number. */
export function splitJoiningThousands(text: string): string[] {
  return splitAtSpaces(text.replace(/(?<=(?:^|\s)\d{1,3})\s(?=\d{3}(?:\s|$))/g, "'"));
}

/** A title has a capital, or no number. */
export function isSurelyEntry(text: string): boolean {
  return /^\s*\d|\d\s*$/.test(text) && /\p{L}/u.test(text) && !/\p{Lu}|#/u.test(text);
}

export function findTable(rows: ListLine[], style: ListStyle): Table | undefined {
  return cleanestTable(rows, style) ?? headedTable(rows);
}

/** A header makes a table, however many of its rows have the word alone. */
function headedTable([header, ...body]: ListLine[]): Table | undefined {
  if (body.length === 0) return undefined;
  for (const candidate of CANDIDATES.filter(({ separator }) => "\t;,".includes(separator))) {
    const names = candidate.split(header.text);
    if (names.length < 2 || columnNamed(names, "word") !== 0 || names.some(isNumber)) continue;
    const full = body
      .map(({ text }) => candidate.split(text))
      .filter(({ length }) => length === names.length);
    if (full.length > 0) return { ...candidate, columns: columnsOf(full) };
  }
  return undefined;
}

/** The way of cutting that gives most rows the same clean cells, unless whole lines are cleaner. */
function cleanestTable(rows: ListLine[], style: ListStyle): Table | undefined {
  // A header makes any separator sure.
  const isHeaded = (split: Table["split"]): boolean =>
    rows
      .slice(0, LONGEST_PREAMBLE)
      .some(({ text }) => namesColumns(split(text), ["word", "otherWord"], ["count", "probability", "rank"]));
  const candidates = CANDIDATES.filter(
    ({ separator, split }) => splitsAtSpaces(style) || "\t;,".includes(separator) || isHeaded(split),
  );
  // In a short file, the sample could miss that half of the lines are bare words.
  const bare = rows.slice(0, LONGEST_PREAMBLE).filter(({ text }) => !ANY_SEPARATOR.test(text));
  if (2 * bare.length >= rows.length) return undefined;
  const opening = rows.slice(0, LONGEST_PREAMBLE).filter(({ text }) => isSurelyEntry(text));
  const sample = [...new Set([...opening, ...sampleOf(rows)])]
    .map(({ text }) => text)
    .filter((text) => /[^\s,;"]/.test(text));
  let best: Table | undefined;
  let bestScore = sum(sample.map((text) => (ANY_SEPARATOR.test(text.trim()) ? 0.5 : 1)));
  for (const candidate of candidates) {
    const cut = sample.map(candidate.split);
    const table = { ...candidate, columns: columnsOf(cut) };
    if (!isPlausible(table, rows.length)) continue;
    const score = sum(cut.map((cells) => scoreOf(cells, table)));
    if (score > bestScore) [best, bestScore] = [table, score];
  }
  return best;
}

/** Whether a row has the table's width, and a number in each column of numbers. */
export function fits(cells: string[], { columns }: Table): boolean {
  return (
    cells.length === columns.length && columns.every((kind, at) => kind !== "number" || isNumber(cells[at]))
  );
}

/** `uniq -c` counts empty lines too. */
export function isEmptyLineCount(cells: string[], { columns }: Table): boolean {
  return cells.length === 1 && isNumber(cells[0]) && columns.join() === "number,text";
}

export function columnsHolding(kind: Table["columns"][number], { columns }: Table): number[] {
  return range(columns.length).filter((at) => columns[at] === kind);
}

function columnsOf(cut: string[][]): Table["columns"] {
  const widths = new Map<number, number>();
  for (const cells of cut) tally(widths, cells.length);
  const [width] = [...widths].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0] ?? [0];
  if (width > MOST_COLUMNS) return [];
  const full = cut.filter((cells) => cells.length === width);
  return range(width).map((at) => {
    const filled = full.map((cells) => cells[at]).filter(unquote);
    return filled.length === 0 ? "nothing" : shareOf(filled, isNumber) > 0.5 ? "number" : "text";
  });
}

function isPlausible(table: Table, rowCount: number): boolean {
  const [texts, numbers] = [columnsHolding("text", table).length, columnsHolding("number", table).length];
  if (table.columns.length < 2 || texts + numbers === 0) return false;
  // Two numbers around a comma or a colon are one number, or a time.
  if (texts === 0 && ",:".includes(table.separator)) return false;
  if ("\t,;".includes(table.separator)) return rowCount > 1 || texts < 2;
  return numbers > 0 && texts <= (rowCount > 1 ? MOST_SPACED_TEXT_COLUMNS : 1);
}

/** A cell that holds another separator speaks against the cut, though less so beside a number or a tab. */
function scoreOf(cells: string[], table: Table): number {
  if (!fits(cells, table)) return 0;
  const isClean = (cell: string): boolean =>
    unquote(cell) !== cell || !ANY_SEPARATOR.test(cell) || isNumber(cell);
  if (cells.every(isClean)) return 1;
  return table.separator === "\t" || table.columns.includes("number") ? 0.75 : 0.5;
}
