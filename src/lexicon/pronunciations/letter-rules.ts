import type { LetterRule, Profile } from "../../text/normalize/profile.js";
import { Spelling } from "../../text/normalize/spelling.js";
import { literalPattern, splitAtSpaces } from "../../text/symbols.js";

/** What a rule sees beyond the end of a morph that does not end its word. */
const NEIGHBOUR = "_";

/** The phones of a morph, given whether it starts and ends its word; undefined if it cannot be pronounced. */
export type Speller = (morph: string, startsWord: boolean, endsWord: boolean) => string[] | undefined;

/** By the profile's rules if it has any, and otherwise with each letter as a phone. */
export function spellerFor(profile: Profile): Speller {
  const isSoundless = (letter: string): boolean =>
    profile.innerPunctuation.includes(letter) || /^[\u200c\u200d]$/.test(letter);
  if (!profile.pronunciation) {
    const spelling = new Spelling({ ...profile, alphabet: undefined });
    return (morph) => {
      // A Latin letter with a mark is one sound, as it would be if Unicode had it composed.
      const letters = spelling
        .letters(morph)
        .flatMap((letter) => (/^\p{Script=Latin}/u.test(letter) ? letter : spelling.partsOf(letter)));
      return letters.every(isSoundless) ? letters : letters.filter((letter) => !isSoundless(letter));
    };
  }
  const rules = profile.pronunciation.map(compile);
  return (morph, startsWord, endsWord) => {
    const letters = morph.normalize("NFC").toLocaleLowerCase(profile.locale);
    const text = (startsWord ? "" : NEIGHBOUR) + letters + (endsWord ? "" : NEIGHBOUR);
    const phones: string[] = [];
    for (let at = startsWord ? 0 : 1, end = at + letters.length; at < end;) {
      const rule = rules.find(
        ({ first, pattern }) => first === text[at] && ((pattern.lastIndex = at), pattern.test(text)),
      );
      if (!rule && !isSoundless(text[at])) return undefined;
      phones.push(...(rule?.phones ?? []));
      at += rule?.length ?? 1;
    }
    return phones.length ? phones : undefined;
  };
}

function compile({ letters, phones, after = "", before = "" }: LetterRule): {
  first: string;
  pattern: RegExp;
  length: number;
  phones: string[];
} {
  const pattern = new RegExp(`(?<=${after})${literalPattern(letters)}(?=${before})`, "uy");
  return { first: letters[0], pattern, length: letters.length, phones: splitAtSpaces(phones) };
}
