/** CSV and TSV. A `field` that is a number counts columns from 1 in a file without a header; a name is looked up in the header. */
import { inputError, quote } from "../../io/errors.js";
import { type TextFile, linesOf } from "../../io/lines.js";
import { type Format, type RecordOptions, type Records, USUAL_FIELDS, badRecord } from "./format.js";
import { type Dialect, type Row, RowCutter, splitCells } from "./rows.js";

interface Layout extends Dialect {
  /** That of the text, from 0. */
  column: number;
  /** The line of the header, as written. Title rows may come before it. */
  header?: string;
}

const CSV_SEPARATORS = [",", ";", "\t", "|"];
const DECLARATION = /^"?sep=(.)"?$/;

export const tsv = tableFormat(["\t", ",", ";"], (separator) => separator === "\t");
export const csv = tableFormat(CSV_SEPARATORS, (separator) => separator !== "\t");

function tableFormat(separators: string[], isOwn: (separator: string) => boolean): Format {
  return {
    fits(head, { field }) {
      const layout = findLayout(head, separators, field);
      if (!layout || !isOwn(layout.separator)) return false;
      const { header, separator, column, width = 0 } = layout;
      if (header === undefined)
        return separator === "\t"
          ? head[0].split(separator).length > Math.max(column, 1)
          : isRegular(head, separator);
      // In a sentence, a space follows the comma.
      const isProse = separator !== "\t" && header.includes(`${separator} `);
      return (
        width > 1 && (field !== undefined || DECLARATION.test(head[0]) || (header === head[0] && !isProse))
      );
    },
    read: (file, options, head) =>
      readColumn(file, head.length ? layoutOrRefusal(file, head, separators, options) : undefined, options),
  };
}

/** Whether every line has the same number of cells, and the first `separator` has no space after it as it would in prose. */
export function isRegular(lines: string[], separator: string): boolean {
  const widths = new Set(lines.map((line) => splitCells(line, separator)?.cells.length));
  const isProse = (line: string): boolean => separator !== "\t" && line[line.indexOf(separator) + 1] === " ";
  return widths.size === 1 && !widths.has(1) && !widths.has(undefined) && !lines.some(isProse);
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

function findLayout(head: string[], separators: string[], field: string | undefined): Layout | undefined {
  const declared = DECLARATION.exec(head[0])?.[1];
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

function layoutOrRefusal(
  { name }: TextFile,
  head: string[],
  separators: string[],
  { field, onNote }: RecordOptions,
): Layout {
  const layout = findLayout(head, separators, field);
  if (!layout) {
    throw inputError(
      `the header ${quote(head[0].replaceAll("\t", ", "))} has no column ${quote(field ?? USUAL_FIELDS[0])}`,
      "Give --field a column's name, or its number if there is no header, or pass --format text",
      { file: name, line: 1 },
    );
  }
  const { header, separator, column } = layout;
  if (header !== undefined && header !== head[0] && !DECLARATION.test(head[0]))
    onNote?.(`${name}: the rows above the header ${quote(header)} are left out.`);
  const heading = header === undefined && headerOver(head, separator, column);
  if (heading)
    onNote?.(
      `${name}: a numbered --field means that there is no header, so the first row is read as text. Try --field ${heading}.`,
    );
  return layout;
}

async function* readColumn(
  file: TextFile,
  layout: Layout | undefined,
  options: RecordOptions,
): AsyncGenerator<Records> {
  if (!layout) return;
  const { separator, header } = layout;
  let cutter: RowCutter | undefined;
  let hasWarned = false;
  const textsOf = (rows: Row[]): Records => {
    const doubtful = hasWarned
      ? undefined
      : rows.find((row) => row.lines > 1 && seemsToHoldRows(row, separator));
    if (doubtful) {
      hasWarned = true;
      options.onNote?.(
        `${file.name}:${doubtful.line}: a quoted cell takes ${doubtful.lines} lines that look like rows. If they are, double that quote.`,
      );
    }
    return { texts: rows.map((row) => cellOf(row, layout, file.name, options)), line: rows[0]?.line ?? 1 };
  };
  for await (const block of file.blocks) {
    const lines = linesOf(block);
    const start = cutter || header === undefined ? 0 : lines.indexOf(header) + 1;
    if (!cutter && header !== undefined && start === 0) continue;
    cutter ??= new RowCutter(layout, block.line + start);
    yield textsOf(cutter.cut(lines.slice(start)));
  }
  if (cutter) yield textsOf(cutter.cut([], true));
}

function cellOf(
  { cells, line, isOpen }: Row,
  { column, width, separator }: Layout,
  file: string,
  options: RecordOptions,
): string {
  const refuse = (cause: string, remedy: string): string => badRecord(cause, remedy, { file, line }, options);
  if (isOpen)
    return refuse(
      "the CSV is malformed: a quote opens here and is not closed",
      "Wrap the cell in quotes and double those inside it",
    );
  if (width === 1) return cells.join(separator);
  if (width !== undefined && cells.slice(width).some((cell) => cell.trim())) {
    const remedy = `Wrap a cell that has ${separator === "\t" ? "a tab" : quote(separator)} in quotes`;
    return refuse(`the row has ${cells.length} cells, and the first has ${width}`, remedy);
  }
  if (column < cells.length || cells.every((cell) => !cell.trim())) return cells[column] ?? "";
  return refuse(`the row has no column ${column + 1}`, "Check --field and --format");
}

/** Two stray quotes can make one well-formed cell of all the rows between them. */
function seemsToHoldRows({ cells }: Row, separator: string): boolean {
  const inner = cells.flatMap((cell) => cell.split("\n").slice(1));
  return (
    cells.length > 1 &&
    inner.every(
      (line) => line.split(separator).length >= cells.length && line[line.indexOf(separator) + 1] !== " ",
    )
  );
}
