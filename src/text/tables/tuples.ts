/** Python's tuples, one on a line, as `Counter.most_common` gives them. */
import { type ListLine, sampleOf, shareOf } from "./rows.js";

const CELL = /'((?:[^'\\]|\\.){0,999})'|"((?:[^"\\]|\\.){0,999})"|\d[\d.e+-]*/g;
const TUPLE = new RegExp(String.raw`^\[?[([](?:u?(?:${CELL.source})(?:, ?|(?=[)\]]))){2,9}[)\]][,\]]?$`);

/** Puts tabs between the cells, if most rows are such. */
export function tuplesAsCells(rows: ListLine[]): ListLine[] {
  const isTuple = ({ text }: ListLine): boolean => /^\s*(\[?\(|\[u?')/.test(text) && TUPLE.test(text.trim());
  if (shareOf(sampleOf(rows), isTuple) <= 0.5) return rows;
  const cellsOf = (text: string): string[] =>
    [...text.matchAll(CELL)].map(([cell, single, double]) =>
      (single ?? double ?? cell).replace(/\\(['"\\])/g, "$1"),
    );
  return rows.map((row) => (isTuple(row) ? { ...row, text: cellsOf(row.text).join("\t") } : row));
}
