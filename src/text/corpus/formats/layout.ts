/** Finds a table's separator, its header and the column of its text. */
import { declaredSeparator, type Dialect, splitCells } from "../../tables/cells.js";
import { USUAL_FIELDS } from "./format.js";

export interface Layout extends Dialect {
  /** That of the text, from 0. */
  column: number;
  /** The line of the header, as written. Title rows may come before it. */
  header?: string;
}

/** In a sentence, a space follows the comma. */
export function isProse(line: string, separator: string): boolean {
  return separator !== "\t" && line[line.indexOf(separator) + 1] === " ";
}

/** Whether every line has the same number of cells, and none is prose. */
export function isRegular(lines: string[], separator: string): boolean {
  const widths = new Set(lines.map((line) => splitCells(line, separator)?.cells.length));
  return (
    widths.size === 1 &&
    !widths.has(1) &&
    !widths.has(undefined) &&
    !lines.some((line) => isProse(line, separator))
  );
}

/** The name over `column`, as a shell takes it, if the first row is a header: a usual name, or names over numbers or sentences. */
export function headerOver(head: string[], separator: string, column: number): string | undefined {
  const [first, ...rows] = head.map(
    (line) => splitCells(line, separator)?.cells.map((cell) => cell.trim()) ?? [],
  );
  const name = first[column];
  if (!name) return undefined;
  const standsOut = (cell: string, at: number): boolean =>
    (rows.length > 1 ? [/\d/, / /] : [/\d/]).some(
      (sign) => !sign.test(cell) && rows.every((cells) => sign.test(cells[at] ?? "")),
    );
  const areNames = first.every((cell) => /^([\p{L}_#][\p{L}\w -]{0,30})?$/u.test(cell));
  const isHeader =
    USUAL_FIELDS.includes(name.toLowerCase()) || (rows.length > 0 && areNames && first.some(standsOut));
  return isHeader ? name.replace(/.*[ #].*/, '"$&"') : undefined;
}

export function findLayout(
  head: string[],
  separators: string[],
  field: string | undefined,
): Layout | undefined {
  const declared = declaredSeparator(head[0]);
  const candidates = declared ? [declared] : separators;
  const cellsOf = (line: string, separator: string): string[] =>
    splitCells(line, separator)?.cells ?? line.split(separator);
  const dialectOf = (line: string, separator: string): Dialect => ({
    separator,
    isQuoting: separator === "\t" ? /^"[^\t]*"(\t"[^\t]*")+$/.test(line) : separator !== "|",
  });
  if (field !== undefined && /^[1-9]\d*$/.test(field)) {
    const rows = declared ? head.slice(1) : head;
    const width = (separator: string): number => cellsOf(rows[0] ?? "", separator).length;
    const separator =
      candidates.find((candidate) =>
        candidate === "\t" ? width(candidate) > 1 : isRegular(rows, candidate),
      ) ?? candidates.reduce((best, next) => (width(next) > width(best) ? next : best));
    return {
      ...dialectOf(rows[0] ?? "", separator),
      column: Number(field) - 1,
      width: separator === "\t" ? undefined : width(separator),
      header: declared && head[0],
    };
  }
  for (const header of head) {
    for (const name of field === undefined ? USUAL_FIELDS : [field.trim().toLowerCase()]) {
      for (const separator of candidates) {
        const names = cellsOf(header, separator).map((cell) => cell.trim().toLowerCase());
        if (names.includes(name))
          return {
            ...dialectOf(header, separator),
            column: names.indexOf(name),
            width: names.length,
            header,
          };
      }
    }
  }
  return undefined;
}
