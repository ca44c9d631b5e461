/** The one reader of lists of words or units, in the forms that docs/lists.md names. */
import { inputError } from "../../io/errors.js";
import { splitAtSpaces } from "../symbols.js";
import { declaredSeparator, isQuoted, unquote } from "./cells.js";
import { type List, type ListStyle, isComment, looseEntry } from "./entries.js";
import { columnNamed } from "./headers.js";
import { DIGITS } from "./numbers.js";
import { LONGEST_PREAMBLE, type Row, noteRows, sampleOf, shareOf } from "./rows.js";
import { readTable } from "./table-list.js";
import { findTable } from "./table.js";
import { tuplesAsCells } from "./tuples.js";

/** Dictionaries list short phrases too. A longer line is running text. */
export const LONGEST_PHRASE = 3;

export function parseList(all: Row[], style: ListStyle): List {
  const own = asBuildWords(all) ?? asListedUnits(all, style);
  if (own) return own;
  const cut = tuplesAsCells(all);
  refuseOtherFiles(cut, "a list");
  const rows = declaredSeparator(cut[0].text) ? cut.slice(1) : cut;
  const uncommented = rows.filter((row) => !isComment(row));
  if (uncommented.length === 1 && isHeaderAlone(uncommented[0])) return { words: [], rows: [], numbers: [] };
  refuseCountsAlone(uncommented);
  const table = findTable(uncommented);
  return table ? readTable(rows, table, style) : readLines(uncommented, style);
}

/** What a Kaldi symbol table holds beside its words. */
export function isKaldiSymbol(word: string): boolean {
  return word === "<eps>" || (word[0] === "#" && DIGITS.test(word.slice(1)));
}

/** A build's `words.txt` has `count word`, commonest first. Nothing in it is a header, a comment or a quote. */
function asBuildWords(rows: Row[]): List | undefined {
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
function asListedUnits(rows: Row[], style: ListStyle): List | undefined {
  if (!style.ofUnits || rows.some(({ text }) => /\s/.test(text))) return undefined;
  if (!rows.some(({ text }) => /^([+▁]?[\p{L}\p{N}](\+|@@|#)?|<w>|<unk>)$/u.test(text))) return undefined;
  if (isHeader(rows[0])) noteRows([rows[0]], "is read as a unit. If it is a header, delete it", style);
  return { words: rows.map(({ text }) => text), rows, numbers: [] };
}

function isHeader({ text }: Row): boolean {
  const name = unquote(text.trim());
  return /^[\p{L}\p{M}_]+$/u.test(name) && columnNamed([name], "word") === 0;
}

function isHeaderAlone({ text }: Row): boolean {
  const cells = text.split(/[\t,;]/, 3);
  return columnNamed(cells, "word") >= 0 && columnNamed(cells, "count") >= 0 && cells.length > 1;
}

function refuseCountsAlone(rows: Row[]): void {
  if (rows.length < 2 || rows.some(({ text }, at) => at > 0 && /\p{L}/u.test(text))) return;
  // "n" and "f" name counts too, but are as likely to be entries.
  const names = rows[0].text.split(/[\s,;]/).filter((name) => name.length > 1);
  if (columnNamed(names, "count") >= 0 && columnNamed(names, "word", "otherWord") < 0)
    throw inputError(
      "the list has counts, but no column of words",
      'Write "count word" on each line',
      rows[0],
    );
}

export function refuseOtherFiles(rows: Row[], wanted: string): void {
  const refuse = (kind: string, remedy: string): never => {
    throw inputError(`this looks like ${kind}, not ${wanted}`, remedy, { file: rows[0].file });
  };
  const head = rows.slice(0, LONGEST_PREAMBLE).map(({ text }) => text.trim().slice(0, 200));
  const plainly = "Give a file with an entry on each line";
  if (head.includes("\\data\\")) refuse("an ARPA model", plainly);
  if (
    /^(\[?\{"[^"]*"\s*:|\[("[^"]*"\s*,|\["))/.test(head.join("")) &&
    /[\]}]$/.test(rows.at(-1)!.text.trim())
  )
    refuse("JSON", plainly);
  if (/^(\w+\()?(\{|\[\(?)u?'[^']+'[,:] ?\S/.test(head.join("")) && /[\]})]$/.test(rows.at(-1)!.text.trim()))
    refuse("a Python list or dict", plainly);
  if (/^<(\?xml |!doctype )/i.test(head[0])) refuse("XML or HTML", plainly);
  if (DIGITS.test(head[0]) && shareOf(sampleOf(rows), ({ text }) => /^\p{L}+\/\S/u.test(text)) > 0.3)
    refuse("a Hunspell dictionary", 'List its word forms with Hunspell\'s "unmunch"');
}

/** A list without columns, or with lines of several forms. */
function readLines(uncommented: Row[], style: ListStyle): List {
  const rows = uncommented.slice(preambleLength(uncommented, style));
  const areQuoted = rows.every(({ text }) => isQuoted(text.trim()));
  const list: List = { words: [], rows: [], numbers: [] };
  const cells: string[] = [];
  for (const row of rows) {
    const text = areQuoted ? unquote(row.text.trim()) : row.text;
    const isSeries = rows.length === 1 && /\p{L}"?[,;] ?"?\p{L}/u.test(text);
    if (isSeries) noteRows(rows, "is read as entries with commas or semicolons between them", style);
    for (const entry of isSeries ? text.split(/[,;]/).map((cell) => unquote(cell.trim())) : [text]) {
      const [word, count] = style.ofUnits ? [splitAtSpaces(entry).join(" "), ""] : looseEntry(entry);
      if (!word) continue;
      list.words.push(word);
      list.rows.push(row);
      cells.push(count);
    }
  }
  return cells.some(Boolean) ? { ...list, numbers: [{ name: "", cells }] } : list;
}

/** Above single words, a line of several may be a title. It is one if it is long, or set off by a header or a gap. */
function preambleLength(rows: Row[], style: ListStyle): number {
  const fieldsOf = ({ text }: Row): string[] => splitAtSpaces(text);
  const firstSingle = rows.slice(0, LONGEST_PREAMBLE).findIndex((row) => fieldsOf(row).length === 1);
  if (firstSingle < 0 || firstSingle === rows.length - 1) return 0;
  const hasHeader = isHeader(rows[firstSingle]);
  const titles = rows.slice(0, firstSingle);
  if (!hasHeader) {
    if (titles.length === 0 || rows.slice(firstSingle).some((row) => fieldsOf(row).length > 1)) return 0;
    const isSetOff = rows[firstSingle].line > titles.at(-1)!.line + 1;
    if (!isSetOff && (style.ofUnits || titles.every((row) => fieldsOf(row).length <= LONGEST_PHRASE))) {
      if (!style.ofUnits)
        noteRows(titles, 'is read as an entry. If it is a title, put "# " before it', style);
      return 0;
    }
  }
  const length = firstSingle + Number(hasHeader);
  noteRows(
    rows.slice(0, length),
    "is taken for a title or a header, and left out. If it is an entry, move it down",
    style,
  );
  return length;
}
