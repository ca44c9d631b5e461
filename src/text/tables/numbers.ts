/** Numbers as programs and spreadsheets write them. */
import { unquote } from "./cells.js";

export const DIGITS = /^\d+$/;
const LONGEST_NUMBER = 40;
/** In threes, or as in India. */
const GROUPED = /^[1-9]\d{0,2}([,.'’\s])(?:\d{2,3}\1)*\d{3}$/;
const DECIMAL = /^[-−]?(?:\d+(?:[,.'’\s]\d{3})*(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?\s?%?$/i;
/** As in a numbered list. */
export const ORDINAL = /^\d+[.)]$/;

export function isNumber(cell: string): boolean {
  if (DIGITS.test(cell)) return true;
  const text = unquote(cell);
  return text.length <= LONGEST_NUMBER && (DECIMAL.test(text) || GROUPED.test(text) || ORDINAL.test(text));
}

export interface ColumnValues {
  /** NaN for an empty cell. */
  values: number[];
  /** A cell such as `1.200` that was read as thousands, if no cell of the column tells that it is no decimal. */
  doubtfulAt?: number;
}

/** The column as a whole tells whether a comma or a point separates thousands or decimals. */
export function valuesOf(cells: string[]): ColumnValues {
  if (cells.every((cell) => DIGITS.test(cell))) return { values: cells.map(Number) };
  const decimalMarks = new Set<string>();
  const groupMarks = new Set<string>();
  for (const cell of cells) {
    if (DIGITS.test(cell)) continue;
    const marks = cell.match(/[.,](?=\d)/g) ?? [];
    if (marks.length > 1) groupMarks.add(marks[0]!);
    if (marks.length > 0 && !GROUPED.test(cell)) decimalMarks.add(marks.at(-1)!);
  }
  let doubtfulAt: number | undefined;
  const values = cells.map((cell, at) => {
    if (DIGITS.test(cell)) return Number(cell);
    const marks: string[] = cell.match(/[.,](?=\d)/g) ?? [];
    const last = marks.at(-1) ?? "";
    const isDecimal = decimalMarks.has(last) && marks.indexOf(last) === marks.length - 1;
    if (last && !isDecimal && !groupMarks.has(last) && decimalMarks.size === 0) doubtfulAt ??= at;
    const point = isDecimal ? cell.lastIndexOf(last) : -1;
    return parseFloat(
      cell.replace("−", "-").replace(/[,.'’\s]/g, (_, place) => (place === point ? "." : "")),
    );
  });
  return { values, doubtfulAt };
}

export function joinNoBreakThousands(text: string): string {
  return /[\u00a0\u2009\u202f]/.test(text)
    ? text.replace(/(?<=\d)[\u00a0\u2009\u202f](?=\d{3})/g, "'")
    : text;
}
