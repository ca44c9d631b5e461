/** The one reader of lists of words or units, in the forms that docs/lists.md names. */
import type { Source } from "../../system/io/source.js";
import { declaredSeparator } from "./cells.js";
import { type Columns, isComment, type List, type ListStyle, splitsAtSpaces } from "./entries.js";
import { columnNamed, namesColumns } from "./headers.js";
import { isHeader, readLines } from "./line-list.js";
import { DIGITS, isNumber } from "./numbers.js";
import { refuseCountsAlone, refuseOtherFiles } from "./other-files.js";
import { type ListLine, type ListOptions, LONGEST_PREAMBLE, noteRows, readRows } from "./rows.js";
import { listOfTable } from "./table-list.js";
import { findTable, fits, type Table } from "./table.js";
import { tuplesAsCells } from "./tuples.js";

/** Without `options`, the file is one that no `--encoding` applies to. */
export async function readTable(source: Source, columns: Columns, options?: ListOptions): Promise<List> {
  return parseTable(await readRows(source, options), { columns, onNote: options?.onNote });
}

export function parseTable(all: ListLine[], style: ListStyle): List {
  if (all.length === 0) return { words: [], rows: [], numbers: [] };
  const own = (splitsAtSpaces(style) ? asBuildWords(all) : undefined) ?? asListedUnits(all, style);
  if (own) return own;
  const cut = tuplesAsCells(withoutFence(all, style));
  if (cut.length === 0) return { words: [], rows: [], numbers: [] };
  refuseOtherFiles(cut, "a list");
  const rows = declaredSeparator(cut[0].text) ? cut.slice(1) : cut;
  const uncommented = rows.filter((row) => !isComment(row));
  if (uncommented.length === 1 && isHeaderAlone(uncommented[0])) return { words: [], rows: [], numbers: [] };
  refuseCountsAlone(uncommented);
  const table = findTable(uncommented, style);
  if (table && (style.columns !== "weights" || isTableOfWeights(uncommented, table)))
    return listOfTable(rows, table, style);
  if (!splitsAtSpaces(style)) noteCounts(uncommented, style);
  return readLines(uncommented, style);
}

/** A list that was copied from a chat or a README may have Markdown's fence around it. */
function withoutFence(rows: ListLine[], style: ListStyle): ListLine[] {
  const fence = rows.filter(({ text }) => /^\s*```\w*\s*$/.test(text));
  noteRows(fence, "lines-skipped", "is Markdown's fence, and is left out", "Delete it", style);
  return fence.length > 0 ? rows.filter((row) => !fence.includes(row)) : rows;
}

/** What a Kaldi symbol table holds beside its words. */
export function isKaldiSymbol(word: string): boolean {
  return word === "<eps>" || (word[0] === "#" && DIGITS.test(word.slice(1)));
}

/** A build's `words.txt` has `count word`, commonest first. Nothing in it is a header, a comment or a quote. */
function asBuildWords(rows: ListLine[]): List | undefined {
  const [words, cells]: string[][] = [[], []];
  let most = Infinity;
  for (const { text } of rows) {
    if (!/^\d+ \S+$/.test(text)) return undefined;
    const count = text.slice(0, text.indexOf(" "));
    if (Number(count) > most) return undefined;
    most = Number(count);
    cells.push(count);
    words.push(text.slice(count.length + 1));
  }
  return { words, rows, numbers: [{ name: "count", cells }] };
}

/** `segment --list-units` writes a unit on each line and nothing else. Its single letters tell it from CSV. */
function asListedUnits(rows: ListLine[], style: ListStyle): List | undefined {
  if (style.columns !== "units" || rows.some(({ text }) => /\s/.test(text))) return undefined;
  if (!rows.some(({ text }) => /^([+▁]?[\p{L}\p{N}](\+|@@|#)?|<w>|<unk>)$/u.test(text))) return undefined;
  if (isHeader(rows[0]))
    noteRows([rows[0]], "column-doubt", "is read as a unit", "If it is a header, delete it", style);
  return { words: rows.map(({ text }) => text), rows, numbers: [] };
}

function isHeaderAlone({ text }: ListLine): boolean {
  return namesColumns(text.split(/[\t,;]/, 3), ["word"], ["count", "probability"]);
}

/** Otherwise only some lines have a weight, or commas separate entries. */
function isTableOfWeights(rows: ListLine[], table: Table): boolean {
  const cut = rows.map(({ text }) => table.split(text));
  if (
    cut
      .slice(0, LONGEST_PREAMBLE)
      .some(
        (cells) => cells.length > 1 && columnNamed(cells, "word", "otherWord") >= 0 && !cells.some(isNumber),
      )
  )
    return true;
  return table.columns[0] === "number" && cut.every((cells) => fits(cells, table));
}

function noteCounts(rows: ListLine[], style: ListStyle): void {
  const isCounted = ({ text }: ListLine): boolean => /^\s*(\d+ +\S+|\S+ +\d+)\s*$/.test(text);
  if (rows.length > 2 && rows.every(isCounted))
    noteRows(
      rows.slice(0, 1),
      "column-doubt",
      "is read whole, with its number, and so are the other lines",
      "If the numbers are a column, put a tab between the two",
      style,
    );
}
