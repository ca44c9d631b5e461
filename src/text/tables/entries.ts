/** What a list holds, and how a line outside any table is read. */
import type { Control } from "../../base/control.js";
import { splitAtSpaces } from "../symbols.js";
import { unquote } from "./cells.js";
import { DIGITS, joinNoBreakThousands } from "./numbers.js";
import type { ListLine } from "./rows.js";

export interface List {
  /** An entry of several words has spaces between them. */
  words: string[];
  /** The line of each entry. */
  rows: ListLine[];
  numbers: NumberColumn[];
  /** Whether there are other columns of text, such as parts of speech. A word then has a row for each. */
  hasTags?: boolean;
}

export interface NumberColumn {
  /** In the header, if there is one. */
  name: string;
  /** Whether it comes before the words. */
  isLeading?: boolean;
  /** One for each entry, empty where it has none. */
  cells: string[];
}

/**
 * What the caller wants of each row. No other column is looked for.
 *
 * - `words`: a word or a phrase, in which a number is a word like any other.
 * - `units`: units, perhaps side by side or with their ids, of which `#` may be one.
 * - `counts`: a word and perhaps its count, which a space may separate from it.
 * - `weights`: a word or a phrase, and perhaps a number in a column of its own.
 */
export type Columns = "words" | "units" | "counts" | "weights";

export interface ListStyle extends Control {
  columns: Columns;
}

/** Whether a space can separate two columns, and is no part of an entry. */
export function splitsAtSpaces({ columns }: ListStyle): boolean {
  return columns === "counts" || columns === "units";
}

/** As in Morfessor. A `#` alone is an entry. */
export function isComment({ text }: ListLine): boolean {
  return text.includes("#") && /^\s*"?#+ +\S/.test(text);
}

type Entry = [word: string, number: string];

/** The entry of a line that is no row of a table. */
export function looseEntry(text: string, { columns }: ListStyle): Entry {
  if (columns === "counts") return countedEntry(text);
  if (columns === "units") return [splitAtSpaces(text).join(" "), ""];
  const bare = text.replace(/\s#\s.*/s, "").trim();
  const [, entry = bare, weight = ""] = (columns === "weights" && WEIGHTED.exec(bare.slice(0, 1000))) || [];
  // Between words to boost, a tab separates as a comma does.
  return [
    splitAtSpaces(unquote(entry.trim()).replaceAll("\t", columns === "weights" ? ", " : " ")).join(" "),
    weight,
  ];
}

/** A tab or a semicolon may be followed by remarks. */
const WEIGHTED =
  /^(.*?)[\t,;:] *"?([-−–+]?(?:\d+(?:[.,]\d+)?|\.\d+)(?:e[-+]?\d+)?)"? *(?:[\t;].*|,(?!\d).*)?$/su;

/** `count word`, `word count` or `word`. */
function countedEntry(text: string): Entry {
  if (!hasSpace(text)) return [text, ""];
  const comment = text.search(/\s#\s/);
  const fields = splitAtSpaces(joinNoBreakThousands(comment < 0 ? text : text.slice(0, comment)));
  if (fields.length < 2) return [splitAtSpaces(text)[0] ?? "", ""];
  const countAt = [0, fields.length - 1].find((at) => DIGITS.test(fields[at].replace(/[,.'](?=\d{3})/g, "")));
  const [count] = countAt === undefined ? [""] : fields.splice(countAt, 1);
  return [fields.join(" "), count];
}

/** Quicker than splitting, and true for control characters too. */
function hasSpace(text: string): boolean {
  return /[\s\p{Cc}\u180e]/u.test(text);
}
