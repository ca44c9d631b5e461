/** The pronunciations that a user gives for morphs and marked units. */
import type { Marking } from "../../morphs/markers/mark.js";
import type { Profile } from "../../text/normalize/profile.js";
import { foldCase } from "./dictionary.js";
import { readLexicon } from "./files.js";
import { fitPhones } from "./fit-phones.js";
import type { IpaOptions } from "./ipa.js";
import { type Lexicon, type Pronouncer, mapPhones } from "./lexicon.js";

export async function readExceptions(file: string, profile: Profile, options: IpaOptions): Promise<Lexicon> {
  const given = await readLexicon(file, options);
  const exceptions = profile.verbatim ? given : mapPhones(given, (phone) => phone.normalize("NFC"));
  return fitPhones(exceptions, file, options.inventory ?? [], options);
}

/**
 * An exception that no unit or morph has letter for letter is for those that have it in another case.
 * Once the units are pronounced, `unused` holds the exceptions that none of them took.
 */
export function byExceptions(
  exceptions: Lexicon,
  units: string[],
  marking: Marking,
  profile: Profile,
): { pronounce: Pronouncer; unused: Set<string> } {
  const unused = new Set(exceptions.keys());
  const exact = new Set(unused.size ? units.flatMap((unit) => [unit, marking.unmark(unit).morph]) : []);
  const folded = new Map(
    [...unused].filter((key) => !exact.has(key)).map((key) => [foldCase(key, profile), key]),
  );
  const pronounce: Pronouncer = ({ unit, morph }) => {
    if (exceptions.size === 0) return undefined;
    const key =
      [unit, morph].find((text) => exceptions.has(text)) ??
      folded.get(foldCase(unit, profile)) ??
      folded.get(foldCase(morph, profile));
    if (key === undefined) return undefined;
    unused.delete(key);
    return exceptions.get(key);
  };
  return { pronounce, unused };
}
