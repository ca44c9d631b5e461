/** Spells a reference and a hypothesis alike, for scoring. */
import { Normalizer } from "../../src/text/normalize.js";
import { type ProfileChoice, loadProfile } from "../../src/text/profile.js";

/** How words are made comparable: by a language's profile, not at all, or by default in lower case, as in sclite. */
export async function comparableWords(choice: ProfileChoice): Promise<(words: string[]) => string[]> {
  if (choice.verbatim) return (words) => words;
  if (choice.lang === undefined) return (words) => words.map((word) => word.normalize("NFC").toLowerCase());
  const normalizer = await Normalizer.of(await loadProfile(choice));
  return (words) => words.flatMap((word) => normalizer.tokensOf(word));
}
