/** Turns the terms that a user lists into what a recognizer may write for them. */
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { clamp } from "../../base/math/arrays.js";
import type { Normalizer } from "../../text/normalize/normalize.js";
import { splitAtSpaces } from "../../text/symbols.js";
import type { Boost } from "./boost.js";
import { isMark, spell } from "./characters.js";
import { type CaseFolding, fold } from "./folding.js";

/** A word or phrase as it is listed. A `*` at its end stands for any ending. */
export interface Term {
  text: string;
  /** Its own, if it has one. */
  bonus?: number;
}

export interface TermWriting {
  folding: CaseFolding;
  /** The folded characters that the recognizer can write. */
  characters: Pick<Set<string>, "has">;
  /** That of the model's text. */
  normalizer?: Normalizer;
}

/** More would outweigh any sound, and is likelier to be a count. */
export const MOST_BONUS = 100;

/** A number after a star or a separator, a line's number, or a number in brackets alone. */
const HAS_COLUMN = /(\*[\s,;:]*|\p{L}[\t,;:]\s*)[-+−(]?\p{Nd}|^\d+[.)]\s|^\(\d+\)$/u;

/** A base form may lose its last letters when it is inflected, as in Helsinki, Helsingissä and Virtanen, Virtasen. */
const CHANGING = { mostLetters: 3, mostShare: 0.375 };
/** A shorter stem would be the start of too many other words. */
export const SHORTEST_STEM = 4;
/** What a word earns of the bonus if it has only the part that stays. */
const STEM_SHARE = 0.6;

/** The default bonus for a list of so many terms. In a long list each is less likely, and more fit other words by chance. */
const [SHORT_LIST, LONG_LIST] = [
  { terms: 100, bonus: 8 },
  { terms: 2000, bonus: 3 },
];

function usualBonus(terms: number): number {
  const along = Math.log(terms / SHORT_LIST.terms) / Math.log(LONG_LIST.terms / SHORT_LIST.terms);
  return SHORT_LIST.bonus + clamp(along, 0, 1) * (LONG_LIST.bonus - SHORT_LIST.bonus);
}

/** With `inflect`, each term is a base form. */
export function boostsOf(
  terms: readonly Term[],
  { boostWeight = usualBonus(terms.length), inflect }: { boostWeight?: number; inflect?: boolean },
  writing: TermWriting,
): { boosts: Boost[]; doubts: Diagnostic[] } {
  const boosts: Boost[] = [];
  const unwritable: string[] = [];
  for (const { text: listed, bonus = boostWeight } of terms) {
    const hasStar = /\*\s*$/.test(listed);
    const forms = formsOf(listed, writing);
    if (forms.length === 0 && /[^\s\p{P}]/u.test(listed)) unwritable.push(listed);
    for (const text of forms) {
      boosts.push({ text, bonus, isStem: hasStar || inflect === true });
      if (inflect && !hasStar && bonus > 0)
        boosts.push({ text: stemOf(text), bonus: STEM_SHARE * bonus, isStem: true });
    }
  }
  return { boosts, doubts: doubtsAbout(terms, unwritable) };
}

function doubtsAbout(terms: readonly Term[], unwritable: string[]): Diagnostic[] {
  const doubts: Diagnostic[] = [];
  const numbered = terms.find(({ text }) => HAS_COLUMN.test(text));
  if (numbered)
    doubts.push(
      note(
        "column-doubt",
        `${quote(numbered.text)} is boosted as one term, with its number`,
        "In a file, write a bonus after a tab, and no numbering. In a program, give a table of terms and bonuses",
      ),
    );
  if (unwritable.length > 0)
    doubts.push(
      note(
        "labels-doubt",
        `The labels cannot spell ${unwritable.length} of the words to boost, such as ${quote(unwritable[0])}`,
        "Write them as the labels can",
      ),
    );
  return doubts;
}

/** A term may come out as it is written or as the profile reads it, and without the marks that cannot be written. */
function formsOf(listed: string, { folding, characters, normalizer }: TermWriting): string[] {
  const written = splitAtSpaces(listed)
    .map((word) => word.replace(/^\p{P}{1,9}|(?:(?!%)\p{P}){1,9}$/gu, ""))
    .join(" ");
  const spoken = normalizer?.wordsOfLine(written);
  const canWrite = (text: string): boolean => [...text].every((one) => characters.has(one));
  const nearest = (character: string, dash: string): string => {
    if (canWrite(character)) return character;
    if (isMark(spell(character)[0])) return /\p{Pd}/u.test(character) ? dash : "";
    return character.normalize("NFD").replace(/\p{M}/gu, "");
  };
  const forms = [
    ...new Set([written, spoken?.join(" ") ?? written].map((text) => fold(text, folding))),
  ].flatMap((text) =>
    canWrite(text) ? text : [" ", ""].map((dash) => Array.from(text, (one) => nearest(one, dash)).join("")),
  );
  return [...new Set(forms.map((text) => splitAtSpaces(text).join(" ")))].filter(
    (text) => text !== "" && canWrite(text),
  );
}

/** Only the last word of a phrase is inflected. */
export function stemOf(text: string): string {
  const letters = [...text.slice(text.lastIndexOf(" ") + 1)];
  const changing = Math.min(CHANGING.mostLetters, Math.floor(CHANGING.mostShare * letters.length));
  return text.slice(
    0,
    text.length - letters.slice(Math.max(letters.length - changing, SHORTEST_STEM)).join("").length,
  );
}
