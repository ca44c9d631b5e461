/** CSV and TSV. A `field` that is a number counts columns from 1 in a file without a header; a name is looked up in the header. */
import { note } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import { linesOf, type TextFile } from "../../../system/io/lines.js";
import { declaredSeparator, splitCells, unquote } from "../../tables/cells.js";
import { type Row, RowCutter } from "../../tables/row-cutter.js";
import { badRecord, type Format, type RecordOptions, type Records, USUAL_FIELDS } from "./format.js";
import { findLayout, headerOver, isProse, isRegular, type Layout } from "./layout.js";

const CSV_SEPARATORS = [",", ";", "\t", "|"];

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
      if (width < 2) return false;
      if (field !== undefined || declaredSeparator(head[0])) return true;
      return header === head[0] && !isProse(header, separator);
    },
    read: (file, options, head) =>
      readColumn(file, head.length ? layoutOrRefusal(file, head, separators, options) : undefined, options),
  };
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
      "missing-column",
      `the header ${quote(head[0].replaceAll("\t", ", "))} has no column ${quote(field ?? USUAL_FIELDS[0])}`,
      "Give 'field' a column's name, or its number if there is no header, or pass 'format' text",
      { file: name, line: 1 },
    );
  }
  const { header, separator, column } = layout;
  if (header !== undefined && header !== head[0] && !declaredSeparator(head[0]))
    onNote?.(
      note(
        "header-skipped",
        `${name}: the rows above the header ${quote(header)} are not read as text`,
        "If they are text, move them below it",
        { file: name },
      ),
    );
  const heading = header === undefined && headerOver(head, separator, column);
  if (heading)
    onNote?.(
      note(
        "column-doubt",
        `${name}: a numbered 'field' means that there is no header, so the first row is read as text`,
        `Try 'field' ${heading}`,
        { file: name },
      ),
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
  const names = splitCells(header ?? "", separator)?.cells.map((name) => name.trim()) ?? [];
  // Files that were joined have a header each.
  const isHeader = ({ cells }: Row): boolean =>
    names.length > 1 && names.every((name, at) => name === unquote(cells[at]?.trim() ?? ""));
  let cutter: RowCutter | undefined;
  let hasWarned = false;
  let firstWidth: number | undefined;
  const textsOf = (all: Row[]): Records => {
    const rows = all.filter((row) => !isHeader(row));
    firstWidth ??= rows.find(({ cells }) => cells.some(isFilled))?.cells.length;
    const doubtful = hasWarned
      ? undefined
      : rows.find((row) => row.lines > 1 && seemsToHoldRows(row, separator));
    if (doubtful) {
      hasWarned = true;
      options.onNote?.(
        note(
          "column-doubt",
          `${file.name}:${doubtful.line}: a quoted cell takes ${doubtful.lines} lines that look like rows`,
          "If they are, double that quote",
          { file: file.name, line: doubtful.line },
        ),
      );
    }
    return {
      texts: rows.map((row) => cellOf(row, layout, firstWidth, file.name, options)),
      line: rows[0]?.line ?? 1,
      starts: rows.map(({ line }) => line),
      ends: rows.map(({ line, lines }) => line + lines),
      separator,
    };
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
  firstWidth: number | undefined,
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
  if (width !== undefined && cells.length > width && !isPadded(cells, column, width, firstWidth)) {
    const remedy = `Wrap a cell that has ${separator === "\t" ? "a tab" : quote(separator)} in quotes`;
    return refuse(`the row has ${cells.length} cells, and the first has ${width}`, remedy);
  }
  if (column < cells.length || !cells.some(isFilled)) return cells[column] ?? "";
  return refuse(`the row has no column ${column + 1}`, "Check 'field' and 'format'");
}

/** Whether the cells beyond `width` are padding, rather than empty columns that a separator in the text has pushed there. */
function isPadded(cells: string[], column: number, width: number, firstWidth: number | undefined): boolean {
  const lastFilled = cells.findLastIndex(isFilled);
  if (lastFilled >= width) return false;
  if (lastFilled <= column) return true;
  // Some writers end every row with a separator.
  const goesOn = cells[column + 1].startsWith(" ") && !cells[column].startsWith(" ");
  return cells.length === firstWidth && !goesOn;
}

function isFilled(cell: string): boolean {
  return cell.trim() !== "";
}

/** Two stray quotes can make one well-formed cell of all the rows between them. */
function seemsToHoldRows({ cells }: Row, separator: string): boolean {
  const inner = cells.flatMap((cell) => cell.split("\n").slice(1));
  return (
    cells.length > 1 &&
    inner.every((line) => line.split(separator).length >= cells.length && !isProse(line, separator))
  );
}
