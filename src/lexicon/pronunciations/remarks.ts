/**
 * Takes comments and titles out of a lexicon's entries. `#` and `;;;` can also be words and phones, so the phones
 * of the other lines decide.
 */
import { unescapeMorph } from "../../morphs/markers/escape.js";
import {
  LONGEST_PREAMBLE,
  type ListOptions,
  type ListLine,
  noteRows,
  shareOf,
} from "../../text/tables/rows.js";
import { mayBeComment } from "./columns.js";
import { type LexiconEntry, isDecimal } from "./entries.js";
import { SILENCE, SPOKEN_NOISE } from "./lexicon.js";

/** Kaldi's `#1` is no comment. */
const COMMENT_START = /^(#(?!\d+$)|;;|\/\/)/;
const ONE_LETTER = /^\[?.\p{M}*\]?$/u;

export function withoutComments(entries: LexiconEntry[], options: ListOptions): LexiconEntry[] {
  const doubtful = new Set(entries.filter(({ row }) => /#|;;|\/\//.test(row.text)));
  if (doubtful.size === 0) return entries;
  const known = new Set([SILENCE, SPOKEN_NOISE, "sil", "spn", "|"]);
  for (const { word, phones } of entries) {
    if (mayBeComment(word)) continue;
    for (const phone of phones) {
      if (COMMENT_START.test(phone)) break;
      known.add(phone);
    }
  }
  const comments = new Set<LexiconEntry>();
  const unsure: ListLine[] = [];
  for (const entry of doubtful) {
    const { word, phones } = entry;
    const letters = new Set(unescapeMorph(word).toLowerCase().normalize("NFD"));
    const isSpelled = (field: string): boolean =>
      ONE_LETTER.test(field) &&
      [
        ...field
          .toLowerCase()
          .normalize("NFD")
          .replace(/^\[(.)\]$/u, "$1"),
      ].every((letter) => letters.has(letter));
    const isPhone = (field: string): boolean => known.has(field) || isSpelled(field);
    const isInWord = letters.has("#");
    // No comment is made of single letters alone, so a rare phone does not make one of a boundary mark.
    phones.length = commentStart(
      phones,
      isInWord ? isPhone : (field) => known.has(field) || mayBeRarePhone(field),
      isInWord,
    );
    if (
      mayBeComment(word) &&
      !arePhones(
        phones.filter((field) => !isDecimal(field)),
        isPhone,
      )
    )
      comments.add(entry);
    else if (phones.includes("#") && !isInWord) unsure.push(entry.row);
  }
  noteRows(
    unsure,
    "column-doubt",
    'is read with "#" as a phone',
    'If it starts a comment, write "##"',
    options,
  );
  return entries.filter((entry) => !comments.has(entry));
}

/** A lone `#` is a phone if nothing but phones follow it. */
function commentStart(fields: string[], isPhone: (field: string) => boolean, isInWord: boolean): number {
  let lastMark = fields.length;
  for (const [at, field] of fields.entries()) {
    if (field === "#") lastMark = at;
    else if (lastMark < at && !isPhone(field)) return isInWord ? lastMark : fields.indexOf("#");
    else if (COMMENT_START.test(field)) return at;
  }
  return fields.length;
}

/** A rare phone may be on no other line. A comment that holds an entry starts with its word. */
function arePhones(fields: string[], isPhone: (field: string) => boolean): boolean {
  const mayBePhone = (field: string): boolean =>
    isPhone(field) || (ONE_LETTER.test(field) && /\p{L}/u.test(field));
  if (fields.length > 1 && fields.every(mayBePhone)) return true;
  return shareOf(fields, isPhone) > 0.5 && mayBePhone(fields[0]);
}

/** Leading lines with a field far longer than any phone are prose. */
export function withoutTitles(entries: LexiconEntry[], options: ListOptions): LexiconEntry[] {
  const longestOf = (phones: string[]): number =>
    phones.reduce((most, phone) => Math.max(most, lettersIn(phone)), 0);
  const isProse = ({ word, phones }: LexiconEntry): boolean =>
    /^[\p{L}\p{N}]/u.test(word) &&
    (phones.length === 0 ? /^\p{Lu}\p{Ll}| /u.test(word) : longestOf(phones) > 3);
  const count = entries.slice(0, LONGEST_PREAMBLE).findIndex((entry) => !isProse(entry));
  if (count <= 0 || shareOf(entries.slice(count, count + 1000), isProse) > 0.1) return entries;
  const titles = entries.slice(0, count).map(({ row }) => row);
  noteRows(
    titles,
    "header-skipped",
    "is taken for a title or a header, and left out",
    "If it is an entry, move it down",
    options,
  );
  return entries.slice(count);
}

/** Without stress, length and place in the word. A triphone or a symbol such as `+noise+` is no word, and has none. */
export function lettersIn(phone: string): number {
  const bare = phone.replace(/_[BEIS]$/, "");
  return /[-+_:<[]./.test(bare) ? 0 : bare.replace(/[^\p{Ll}\p{Lu}]/gu, "").length;
}

/** One character, or a short symbol that is no word in lower case. */
function mayBeRarePhone(field: string): boolean {
  return (
    ONE_LETTER.test(field) ||
    (field.length <= 3 && !/^[\p{Ll}\d]+$|^\p{Lu}\p{Ll}+$|.[,;.]$/u.test(field) && !COMMENT_START.test(field))
  );
}
