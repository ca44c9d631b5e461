/** For translation: punctuation as words of its own, each with a tie on the sides where it had no space. */
import { isTag } from "../symbols.js";

/** It is never split off itself, so no word of the text is taken for tied punctuation. */
const TIE = "‿";
const SIGN = `(?!${TIE})[\\p{P}\\p{Sc}\\p{Sm}]`;
const CUT = new RegExp(`(${SIGN}(?!\\p{M}))`, "u");

/** Matches such a word, tied or not. */
export const PUNCTUATION_WORD = `${TIE}?${SIGN}${TIE}?`;
const TIED = new RegExp(`^(${TIE}?)(${SIGN})(${TIE}?)$`, "u");

export function splitPunctuation(word: string): string[] {
  if (isTag(word)) return [word];
  const pieces = word.split(CUT);
  // Of two signs in a row, the second has the tie.
  return pieces.flatMap((piece, at) => {
    if (at % 2 === 0) return piece || [];
    return (at > 1 || pieces[0] ? TIE : "") + piece + (pieces[at + 1] ? TIE : "");
  });
}

/** The sign of a word that has a tie, and the sides that have one. */
export function untie(word: string): { sign: string; before: boolean; after: boolean } | undefined {
  const [, before, sign, after] = (word.includes(TIE) && TIED.exec(word)) || [];
  return before || after ? { sign, before: before !== "", after: after !== "" } : undefined;
}

/** Every form of each sign among `letters`. */
export function punctuationWords(letters: string[]): string[] {
  return letters
    .filter((letter) => TIED.test(letter))
    .flatMap((sign) => [sign, TIE + sign, sign + TIE, TIE + sign + TIE]);
}
