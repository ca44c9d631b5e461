/** Where pronunciations come from: letter rules, a dictionary or a G2P. */
import type { WorkOptions } from "../../system/workspace/workspace.js";
import { acronymReaderFor } from "../../text/normalize/acronyms.js";
import type { Profile } from "../../text/normalize/profile.js";
import type { Dictionary } from "./dictionary.js";
import { spellerFor } from "./letter-rules.js";
import { type Pronouncer, certain } from "./lexicon.js";
import { LEAST_SHARE, MOST_VARIANTS, type WordSplitter, soundsInWords } from "./morph-sounds.js";

export function byLetters(profile: Profile): Pronouncer {
  const spell = spellerFor(profile);
  const acronymOf = acronymReaderFor(profile);
  return ({ morph, startsWord, endsWord }) => {
    const acronym = startsWord && endsWord ? acronymOf(morph) : undefined;
    const named = acronym?.letters
      .map((letter) => profile.acronyms!.names[letter] ?? letter)
      .join("")
      .concat(acronym.ending);
    return certain(spell(named ?? morph, startsWord, endsWord));
  };
}

/** An acronym as the dictionary says the names of its letters. */
function byLetterNames(dictionary: Dictionary, profile: Profile): Pronouncer {
  const acronymOf = acronymReaderFor(profile);
  return ({ morph, startsWord, endsWord }) => {
    const acronym = startsWord && endsWord ? acronymOf(morph) : undefined;
    const names = acronym?.letters.map(
      (letter) => dictionary.find(profile.acronyms!.names[letter] ?? letter)?.[0].phones,
    );
    return names?.every(Boolean) && !acronym!.ending ? certain((names as string[][]).flat()) : undefined;
  };
}

/** A whole word sounds as listed, and a morph as it does inside words. The profile's rules, or else a G2P, do the rest. */
export function byDictionary(
  dictionary: Dictionary,
  splitter: WordSplitter,
  profile: Profile,
  options: WorkOptions,
): Pronouncer[] {
  const { byUnit, byMorph } = soundsInWords(dictionary, splitter);
  return [
    ({ morph, startsWord, endsWord }) => (startsWord && endsWord ? dictionary.find(morph) : undefined),
    byLetterNames(dictionary, profile),
    ({ unit, morph }) => byUnit.get(unit) ?? dictionary.find(morph) ?? byMorph.get(morph),
    profile.pronunciation ? byLetters(profile) : byG2p(dictionary, options),
  ];
}

export function byG2p(dictionary: Dictionary, options: WorkOptions): Pronouncer {
  return async ({ morph, startsWord, endsWord }) =>
    (await dictionary.g2p(options))
      .pronounce(dictionary.lettersOf(morph), MOST_VARIANTS, startsWord, endsWord)
      .filter(({ probability }) => probability >= LEAST_SHARE);
}
