/** Tells a list's counts from its ranks, ids and scores. */
import type { Control } from "../../base/control.js";
import { inputError, quote } from "../../base/errors.js";
import type { List, NumberColumn } from "./entries.js";
import { columnNamed } from "./headers.js";
import { type ColumnValues, ORDINAL, valuesOf } from "./numbers.js";
import { noteRows } from "./rows.js";

type Column = NumberColumn & ColumnValues;

const ROWS_OF_NUMBERING = 1000;
const NAME_IT = 'put "count" over the counts in a header';

/** A whole number for each entry, or undefined if the list has no counts. */
export function countsOf(list: List, control: Control): number[] | undefined {
  const column = countColumn(list, control);
  if (!column) return undefined;
  const { rows } = list;
  const { values, cells, doubtfulAt } = column;
  if (doubtfulAt !== undefined) {
    noteRows(
      [rows[doubtfulAt]],
      "column-doubt",
      `is read as a count of ${values[doubtfulAt]}`,
      "If it has decimals, round the counts",
      control,
    );
  }
  const uncounted = rows.filter((_, at) => !cells[at]);
  noteRows(uncounted, "column-doubt", "has no count, and counts once", "Give it one", control);

  const fractional = rows.find((_, at) => values[at] % 1 > 0);
  const least = values.reduce((least, value) => (value > 0 ? Math.min(least, value) : least), 1);
  if (fractional) {
    const scaling = least < 1 ? "scaled so that the least is 1, and " : "";
    noteRows(
      [fractional],
      "column-doubt",
      `has no whole number for its count, so the counts are ${scaling}rounded`,
      "Give whole numbers",
      control,
    );
  }
  return values.map((value, at) => {
    const count = cells[at] ? Math.round(value / least) : 1;
    if (count >= 0 && Number.isSafeInteger(count)) return count;
    const remedy = `Give a whole number from 0 to ${Number.MAX_SAFE_INTEGER}`;
    throw inputError("malformed-line", `${quote(cells[at])} cannot be a count`, remedy, rows[at]);
  });
}

function countColumn({ words, rows, numbers }: List, control: Control): Column | undefined {
  if (words.length === 0) return undefined;
  const read = (column: NumberColumn): Column => ({ ...column, ...valuesOf(column.cells) });
  const named = columnNamed(
    numbers.map(({ name }) => name),
    "count",
  );
  if (named >= 0) return read(numbers[named]);
  if (numbers.length === 1 && numbers[0].cells[words.indexOf("<eps>")] === "0") return undefined;
  const mention = (what: string, remedy: string): void =>
    noteRows(rows.slice(0, 1), "column-doubt", what, remedy, control);

  let columns = numbers
    .filter(({ name, cells }) => columnNamed([name], "rank") < 0 && !ORDINAL.test(cells[0]))
    .map(read);
  if (columns.length > 0 && columns.every(isScores)) {
    mention(
      "has a score and no count, as a SentencePiece vocabulary has, so each entry counts once",
      "Give counts to weigh them",
    );
    return undefined;
  }
  if (columns.length === 1 && numbers.length === 1 && isNumbering(columns[0])) {
    // Two rows are too few to tell.
    const isRank = words.length > 2 || columns[0].values[0] === 0;
    if (isRank)
      mention("starts a numbered list, so each entry counts once", `If the numbers are counts, ${NAME_IT}`);
    else mention("is read with a count", 'If the number is a rank, put "rank" over it in a header');
    return isRank ? undefined : columns[0];
  }
  for (const isOther of [isScores, isNumbering, isRising, isFractional]) {
    const rest = columns.length > 1 ? columns.filter((column) => !isOther(column)) : columns;
    if (rest.length > 0) columns = rest;
  }
  if (columns.length < 2) return columns[0];
  // Counts repeat, as ids do not, and they start high.
  columns.sort((a, b) => b.values[0] - a.values[0]);
  const column = columns.find(({ values }) => new Set(values).size < values.length) ?? columns[0];
  mention(
    `has several numbers, and ${column.cells[0]} is read as its count`,
    `To choose another, ${NAME_IT}`,
  );
  return column;
}

function isScores({ values }: Column): boolean {
  return values.some((value) => value < 0) && !values.some((value) => value > 0);
}

/** Ids may have a few gaps. */
function isNumbering({ values }: Column): boolean {
  const ids = values.slice(0, ROWS_OF_NUMBERING).filter((value) => !Number.isNaN(value));
  const steps = ids.filter((id, at) => id === ids[at - 1] + 1).length;
  return steps > 0 && steps >= 0.9 * (ids.length - 1);
}

/** Ranks with ties. */
function isRising({ values }: Column): boolean {
  return (
    values[0] <= 1 &&
    values.at(-1)! > 1 &&
    values.every((value, at) => value >= (values[at - 1] ?? 0) && value <= at + 1)
  );
}

function isFractional({ values }: Column): boolean {
  return values.some((value) => value % 1 > 0);
}
