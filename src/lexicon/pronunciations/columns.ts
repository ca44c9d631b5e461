/** Parts each line of a lexicon into its word and the rest: at spaces, at tabs, or as CSV. */
import { inputError, quote } from "../../base/errors.js";
import { range } from "../../base/math/arrays.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { declaredSeparator, rawCells, unquote } from "../../text/tables/cells.js";
import { columnNamed, namesColumns } from "../../text/tables/headers.js";
import { DIGITS } from "../../text/tables/numbers.js";
import {
  type ListLine,
  type ListOptions,
  LONGEST_PREAMBLE,
  noteRows,
  sampleOf,
  shareOf,
} from "../../text/tables/rows.js";
import { decimalOf, isDecimal, type LexiconEntry } from "./entries.js";
import { SILENCE, SPOKEN_NOISE } from "./lexicon.js";

/** CMU's dictionary has two spaces after the word. */
const GAP = "  ";
const MOST_COLUMNS = 100;
/** Short fields, and then a word. In Chinese, a last phone such as "iang" is longer than its word, which has no case. */
const PHONES_FIRST = /^\p{LC}\S{0,2}( [^\s#;/]{1,3}){1,99} \p{LC}{4,}$/u;

interface LexiconColumns {
  word: number;
  /** Without it, all cells after the word hold phones. */
  phones?: number;
  /** Whether the cells after `phones` have no names, and hold more phones. */
  phonesGoOn?: boolean;
  probability?: number;
}

export function partEntries(all: ListLine[], options: ListOptions): LexiconEntry[] {
  const rows = all.length > 0 && declaredSeparator(all[0].text) ? all.slice(1) : all;
  const sample = sampleOf(rows.filter(hasContent)).map(({ text }) => text);
  const separator = ["\t", ";", ","].find((mark) => shareOf(sample, (text) => isPartedBy(text, mark)) > 0.5);
  const hasGaps = shareOf(sample, (text) => text.trim().includes(GAP)) > 0.5;
  // Between tabs, a quote is a letter or a phone, unless most lines have their cells in quotes.
  const areQuotesPlain =
    separator === "\t" && shareOf(sample, (text) => /\t"[^\s"][^\t]*"/.test(text)) <= 0.5;
  const cellsOf = (text: string): string[] => {
    if (!separator) return splitAtSpaces(text);
    return areQuotesPlain
      ? text.split(separator).map((cell) => cell.trim())
      : rawCells(text, separator).map(unquote);
  };

  const head = rows.slice(0, LONGEST_PREAMBLE).map(({ text }) => cellsOf(text));
  const headerAt = head.findIndex(isHeader);
  const firstParted =
    separator === undefined ? 0 : head.findIndex((cells) => cells.filter(Boolean).length > 1);
  // Between tabs, a line with spaces alone may be an entry.
  const titleCount = headerAt >= 0 ? headerAt : separator === "\t" ? 0 : Math.max(firstParted, 0);
  const titles = rows.slice(0, titleCount).filter(hasContent);
  noteRows(
    titles,
    "header-skipped",
    "is taken for a title, and left out",
    "If it is an entry, move it down",
    options,
  );
  const body = rows.slice(headerAt >= 0 ? headerAt + 1 : titleCount);
  const bodySample = body.length > LONGEST_PREAMBLE ? sampleOf(body) : body;
  if (!separator) {
    refusePhonesFirst(bodySample);
    return body.flatMap((row) => spacedEntry(row, hasGaps) ?? []);
  }

  const columns = headerAt >= 0 ? namedColumns(head[headerAt]) : guessColumns(bodySample, cellsOf, options);
  return body.flatMap((row) => {
    const cells = cellsOf(row.text);
    if (!cells.some(Boolean)) return [];
    const isWhole = cells.length === 1 || (mayBeComment(row.text) && cells[0].includes(" "));
    return (isWhole ? spacedEntry(row, false) : cellEntry(row, cells, columns)) ?? [];
  });
}

export function mayBeComment(text: string): boolean {
  return /^\s*"?(#|;;|\/\/)/.test(text);
}

function hasContent({ text }: ListLine): boolean {
  return !mayBeComment(text) && /[^\s,;]/.test(text);
}

/** A word may hold a comma. It is then a phone as well, or the word is noise. */
function isPartedBy(text: string, mark: string): boolean {
  const comment = text.search(/ (#|;;|\/\/)/);
  const cells = rawCells(comment < 0 || mark === "\t" ? text : text.slice(0, comment), mark);
  if (cells.filter(Boolean).length < 2) return false;
  return mark === "\t" || !splitAtSpaces(text).some((field) => [mark, SILENCE, SPOKEN_NOISE].includes(field));
}

function isHeader(cells: string[]): boolean {
  return (
    namesColumns(cells, ["phones"], ["word", "otherWord"]) &&
    !cells[0].startsWith(";;") &&
    !/^#\s*$|^#+ /.test(cells[0])
  );
}

function namedColumns(header: string[]): LexiconColumns {
  const found = (column: number): number | undefined => (column < 0 ? undefined : column);
  const phones = found(columnNamed(header, "phones"));
  const word = columnNamed(
    header.map((name, at) => (at === phones ? "" : name)),
    "word",
    "otherWord",
  );
  const phonesGoOn = phones === header.findLastIndex(Boolean);
  return { word, phones, phonesGoOn, probability: found(columnNamed(header, "probability")) };
}

/** Phones have spaces or slashes. Where no cell has, each phone has a cell of its own. */
function guessColumns(
  sample: ListLine[],
  cellsOf: (text: string) => string[],
  options: ListOptions,
): LexiconColumns {
  const rows = sample.filter(({ text }) => !mayBeComment(text));
  const cut = rows.map(({ text }) =>
    cellsOf(text).filter((cell, at) => at === 0 || !/^#\s*\p{L}{2}/u.test(cell)),
  );
  const width = Math.min(Math.max(0, ...cut.map((cells) => cells.length)), MOST_COLUMNS);
  const share = (column: number, holds: (cell: string) => boolean): number =>
    shareOf(cut, (cells) => cells[column] && holds(cells[column]));
  const spacing = (column: number): number => share(column, (cell) => /^\/.+\/$| /.test(cell));
  const isNumbered = share(0, (cell) => DIGITS.test(cell)) === 1 && spacing(1) < 0.5 && spacing(2) > 0.5;
  const texts = range(width).filter((column) => share(column, (cell) => !isNumberCell(cell)) > 0.5);
  const isSwapped =
    texts.length === 2 &&
    share(texts[0], (cell) => /^\S{1,3}( \S{1,3}){1,99}$/.test(cell)) > 0.5 &&
    spacing(texts[1]) < 0.1;
  if (isSwapped) {
    noteRows(
      rows.slice(0, 1),
      "column-doubt",
      "is read with its phones before its word, and so are the other lines",
      'A header with "word" and "phones" makes that sure',
      options,
    );
    return { word: texts[1], phones: texts[0] };
  }
  const word = Number(isNumbered);
  const others = texts.filter((column) => column > word).sort((a, b) => spacing(b) - spacing(a));
  if (others.length < 2 || spacing(others[0]) === 0) return { word };
  noteRows(
    rows.slice(0, 1),
    "column-doubt",
    `has several columns that could be the phones, and column ${others[0] + 1} is read`,
    'To choose another, add a header with "word" and "phones"',
    options,
  );
  return { word, phones: others[0] };
}

function isNumberCell(cell: string): boolean {
  return DIGITS.test(cell) || isDecimal(cell);
}

function cellEntry(row: ListLine, cells: string[], columns: LexiconColumns): LexiconEntry {
  const word = cells[columns.word] ?? "";
  const rest = cells.slice(columns.word + 1).filter(Boolean);
  // Beside a cell of phones, a whole number in a cell of its own is no phone.
  const hasPhoneCell = columns.phones !== undefined || rest.some((cell) => cell.includes(" "));
  const numbers = hasPhoneCell ? rest.filter(isNumberCell) : [];
  if (columns.phones === undefined) {
    const texts = rest.filter((cell) => !hasPhoneCell || !isNumberCell(cell));
    if (hasPhoneCell && texts.length > 1 && !mayBeComment(texts[1]) && !mayBeComment(word)) {
      throw inputError(
        "malformed-line",
        `${quote(row.text)} has several cells that could be its phones`,
        'Give each pronunciation a line of its own, or add a header with "word" and "phones"',
        row,
      );
    }
    const phones = texts.flatMap(splitAtSpaces);
    // Kaldi's scripts may put a space before the probability, and a tab after it.
    const fields = splitAtSpaces(word);
    const numbersAt = fields.findIndex((field, at) => at > 0 && isDecimal(field));
    if (numbersAt > 0)
      return {
        row,
        word: fields.slice(0, numbersAt).join(" "),
        phones: fields.slice(numbersAt).concat(phones),
      };
    return { row, word: fields.join(" "), phones, ...numberAmong(numbers) };
  }
  const number = columns.probability === undefined ? numbers.find(isDecimal) : cells[columns.probability];
  return {
    row,
    word: splitAtSpaces(word).join(" "),
    phones: splitAtSpaces(
      cells.slice(columns.phones, columns.phonesGoOn ? undefined : columns.phones + 1).join(" "),
    ),
    probability: number ? decimalOf(number) : undefined,
  };
}

function refusePhonesFirst(sample: ListLine[]): void {
  const rows = sample.filter(({ text }) => !mayBeComment(text));
  const swapped = rows.filter(({ text }) =>
    PHONES_FIRST.test(splitAtSpaces(text).join(" ").normalize("NFC")),
  );
  if (swapped.length > 0 && swapped.length >= rows.length / 2)
    throw inputError(
      "malformed-line",
      `${quote(swapped[0].text.trim())} seems to have its phones before its word`,
      'Write "word p h o n e s", or put a tab between the word and its phones',
      swapped[0],
    );
}

function spacedEntry(row: ListLine, hasGaps: boolean): LexiconEntry | undefined {
  const phones = splitAtSpaces(row.text);
  if (phones.length === 0) return undefined;
  const text = row.text.trimStart();
  const gap = mayBeComment(text) ? -1 : text.indexOf(hasGaps ? GAP : "\t");
  const head = gap > phones[0].length ? splitAtSpaces(text.slice(0, gap)) : [];
  // A gap may also stand after a number, or before a comment.
  const isPhrase = head.length > 1 && !head.some(isDecimal) && /^\s*[^\s#;/]/.test(text.slice(gap));
  return { row, word: isPhrase ? phones.splice(0, head.length).join(" ") : phones.shift()!, phones };
}

/** Sequitur writes a variant's rank before its probability. */
function numberAmong(cells: string[]): Pick<LexiconEntry, "probability"> {
  const cell = cells.find(isDecimal) ?? cells.at(-1);
  return { probability: cell === undefined ? undefined : decimalOf(cell) };
}
