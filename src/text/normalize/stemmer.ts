import type { Profile } from "./profile.js";

/** Where Snowball's name for a language is not Intl's. */
const NAMES: Partial<Record<string, string>> = { sl: "slovene", nb: "norwegian" };

/** Snowball's stemmer for a profile's language, if it has one. */
export async function snowballFor({ locale }: Profile): Promise<((word: string) => string) | undefined> {
  const snowball = (await import("snowball-stemmers")).default;
  const code = locale?.split("-")[0];
  const language =
    code && (NAMES[code] ?? new Intl.DisplayNames("en", { type: "language" }).of(code)?.toLowerCase());
  if (!language || !snowball.algorithms().includes(language)) return undefined;
  const stemmer = snowball.newStemmer(language);
  return (word) => stemmer.stem(word);
}
