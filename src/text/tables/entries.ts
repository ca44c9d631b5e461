/** What a list holds, and how a line outside any table is read. */
import type { Control } from "../../base/control.js";
import { splitAtSpaces } from "../symbols.js";
import { DIGITS } from "./numbers.js";
import type { ListLine } from "./rows.js";
import { joinNoBreakThousands } from "./table.js";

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
  /** One for each entry, empty where it has none. */
  cells: string[];
}

export interface ListStyle extends Control {
  /** Units may stand side by side on a line, where a number or a `#` is a unit like any other. */
  ofUnits?: boolean;
}

/** As in Morfessor. A `#` alone is an entry. */
export function isComment({ text }: ListLine): boolean {
  return text.includes("#") && /^\s*"?#+ +\S/.test(text);
}

/** `count word`, `word count` or `word`. */
export function looseEntry(text: string): [word: string, count: string] {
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
