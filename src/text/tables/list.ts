/** The one reader of lists of words or units, in the forms that docs/lists.md names. */
import { declaredSeparator } from "./cells.js";
import { type List, type ListStyle, isComment } from "./entries.js";
import { columnNamed } from "./headers.js";
import { isHeader, readLines } from "./line-list.js";
import { DIGITS } from "./numbers.js";
import { refuseCountsAlone, refuseOtherFiles } from "./other-files.js";
import { type ListLine, noteRows } from "./rows.js";
import { findTable } from "./table.js";
import { readTable } from "./table-list.js";
import { tuplesAsCells } from "./tuples.js";

export function parseList(all: ListLine[], style: ListStyle): List {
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
  if (!style.ofUnits || rows.some(({ text }) => /\s/.test(text))) return undefined;
  if (!rows.some(({ text }) => /^([+▁]?[\p{L}\p{N}](\+|@@|#)?|<w>|<unk>)$/u.test(text))) return undefined;
  if (isHeader(rows[0]))
    noteRows([rows[0]], "column-doubt", "is read as a unit", "If it is a header, delete it", style);
  return { words: rows.map(({ text }) => text), rows, numbers: [] };
}

function isHeaderAlone({ text }: ListLine): boolean {
  const cells = text.split(/[\t,;]/, 3);
  return columnNamed(cells, "word") >= 0 && columnNamed(cells, "count") >= 0 && cells.length > 1;
}
