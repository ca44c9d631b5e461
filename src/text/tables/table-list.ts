/** Reads a list that is a table: the column of its words, and its rows. */
import { inputError, quote } from "../../base/errors.js";
import { sum } from "../../base/math/arrays.js";
import { isQuoted, unquote } from "./cells.js";
import { type List, type ListStyle, isComment, looseEntry } from "./entries.js";
import { columnNamed } from "./headers.js";
import { isNumber, valuesOf } from "./numbers.js";
import { partPreamble } from "./preamble.js";
import { LONGEST_PREAMBLE, type ListLine, noteRows, sampleOf, shareOf } from "./rows.js";
import { type Table, columnsHolding, isEmptyLineCount, splitJoiningThousands } from "./table.js";

const TOTAL = /^((grand )?total|sum|summa|yhteensä|kokku|toplam|összesen):?$/i;

export function listOfTable(rows: ListLine[], table: Table, style: ListStyle): List {
  const { header, body } = partPreamble(rows, table, style);
  const sample = [...body.slice(0, LONGEST_PREAMBLE), ...sampleOf(body)]
    .map(({ text }) => table.split(text))
    .filter((cells) => cells.length === table.columns.length);
  const wordAt = wordColumn(table, header, sample, body, style);
  const numbersAt = columnsHolding("number", table).filter((at) => at !== wordAt);
  const wordOf = unquoterFor(
    table,
    sample.map((cells) => cells[wordAt]),
  );
  const numbers = numbersAt.map((at) => ({
    name: header[at] ?? "",
    isLeading: at < wordAt,
    cells: [] as string[],
  }));
  const list: List = { words: [], rows: [], numbers, hasTags: columnsHolding("text", table).length > 1 };

  const hasNumbers = (cells: string[]): boolean => numbersAt.every((at) => !cells[at] || isNumber(cells[at]));
  const joined: ListLine[] = [];
  for (const row of body) {
    const given = table.split(row.text);
    let cells = given.length === table.columns.length ? given : mendWidth(row, given, table, wordAt);
    if (cells && !hasNumbers(cells)) cells = undefined;
    if (isComment(row) && !(cells?.[wordAt] === "#" && numbers.length > 0)) continue;
    if (!cells && given.join() === header.join()) continue;
    if (
      cells &&
      table.separator === " " &&
      (cells !== given || table.split === splitJoiningThousands) &&
      /\d \d{3}/.test(row.text)
    )
      joined.push(row);
    cells ??= looseCells(row, table, wordAt, numbersAt, style);
    const word = wordOf(cells[wordAt]);
    if (!word) continue;
    list.words.push(word);
    list.rows.push(row);
    numbersAt.forEach((at, column) => numbers[column].cells.push(unquote(cells[at] ?? "")));
  }
  noteRows(
    joined,
    "column-doubt",
    "is read with a space between thousands",
    "If that is wrong, part the columns with tabs",
    style,
  );
  dropTotal(list, style);
  if (style.columns === "words" && header.length === 0 && numbers.length > 0)
    noteRows(
      list.rows.slice(0, 1),
      "column-doubt",
      `is read as ${quote(list.words[0])}, and the columns of numbers are left out`,
      'If they are a part of the entries, put spaces before them. A header with "word" drops this note',
      style,
    );
  return list;
}

function wordColumn(
  table: Table,
  header: string[],
  sample: string[][],
  body: ListLine[],
  style: ListStyle,
): number {
  const texts = columnsHolding("text", table);
  const candidates = texts.length ? texts : columnsHolding("number", table);
  const named = columnNamed(
    candidates.map((at) => header[at] ?? ""),
    "word",
    "otherWord",
  );
  if (named >= 0 || candidates.length === 1) return candidates[Math.max(named, 0)];
  const worded = candidates.filter((at) => sample.some((cells) => !isNumber(cells[at])));
  if (worded.length === 1) return worded[0];
  // Words differ from row to row, as tags and counts do not. Where that does not tell, go by `count word` and `unit id`.
  const distinct = candidates.map((at) => new Set(sample.map((cells) => cells[at])).size);
  const varied = candidates.filter((_, at) => distinct[at] >= 0.8 * Math.max(...distinct));
  const wordAt = texts.length || style.columns === "units" ? varied[0] : varied.at(-1)!;

  noteRows(
    body.slice(0, 1),
    "column-doubt",
    `has several columns that could be the words, and column ${wordAt + 1} is read`,
    'To choose another, put "word" over it in a header',
    style,
  );
  return wordAt;
}

/** In CSV, quotes always quote. Between tabs or spaces they are part of a word, unless most words have them. */
function unquoterFor({ separator }: Table, words: string[]): (cell: string) => string {
  if (",;".includes(separator) || shareOf(words, isQuoted) > 0.5) return unquote;
  // A spreadsheet doubles the quotes inside a word, and so never writes a lone one.
  const isRaw = separator !== "\t" || words.some((word) => word.includes('"') && !isQuoted(word));
  return (cell) =>
    !isRaw && cell[0] === '"' && cell.length > 3 && /""|\t/.test(cell) ? unquote(cell) : cell;
}

/** Empty cells at the end may be missing or extra, and a word such as `,` or `1,5` may lack its quotes. */
function mendWidth(row: ListLine, cells: string[], table: Table, wordAt: number): string[] | undefined {
  const { columns, separator } = table;
  const surplus = cells.length - columns.length;
  if (separator === " ") {
    const mended = isEmptyLineCount(cells, table) ? [cells[0], ""] : splitJoiningThousands(row.text);
    return mended.length === columns.length ? mended : undefined;
  }
  if (surplus < 0) return cells.length > Math.max(wordAt, 1) ? cells : undefined;
  if (!cells.some(Boolean) || (cells[wordAt] && !cells.slice(columns.length).some(Boolean))) return cells;
  const word = cells.slice(wordAt, wordAt + surplus + 1).join(separator);
  return /[\p{L}\t]/u.test(word) ? undefined : cells.toSpliced(wordAt, surplus + 1, word);
}

/** A line of another form may stand in a list of words and counts, but not in a wider table. */
function looseCells(
  row: ListLine,
  table: Table,
  wordAt: number,
  numbersAt: number[],
  style: ListStyle,
): string[] {
  // A quote may open a cell that goes on over the line's end.
  const isCut = table.separator !== " " && (row.text.includes(table.separator) || row.text[0] === '"');
  const cells: string[] = [];
  if (!isCut && table.columns.filter((kind) => kind !== "nothing").length <= 2) {
    const [word, count] = looseEntry(row.text, style.columns === "units" ? { columns: "counts" } : style);
    cells[wordAt] = word;
    for (const at of numbersAt) cells[at] = count;
    return cells;
  }
  const shape = table.columns.map((kind, at) => (at === wordAt ? "word" : kind)).join(", ");
  throw inputError(
    "malformed-line",
    `${quote(row.text)} is not an entry like the others, whose columns are: ${shape}`,
    table.separator === " "
      ? "Mend or delete the line, or part the columns with tabs"
      : "Mend or delete the line, and put quotes around a cell that holds the separator",
    row,
  );
}

function dropTotal({ words, rows, numbers }: List, style: ListStyle): void {
  if (words.length < 3 || !TOTAL.test(words.at(-1)!)) return;
  const addsUp = numbers.some(({ cells }) => {
    const { values } = valuesOf(cells);
    return values.pop() === sum(values);
  });
  if (!addsUp) return;
  noteRows(
    rows.slice(-1),
    "header-skipped",
    "is taken for the sum of the others, and left out",
    "Delete the line",
    style,
  );
  for (const column of [words, rows, ...numbers.map(({ cells }) => cells)]) column.pop();
}
