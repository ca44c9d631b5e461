import type { Profile } from "./profile.js";

/** Snowball's stemmer for a profile's language, if it has one. */
export async function snowballFor({ locale }: Profile): Promise<((word: string) => string) | undefined> {
  const snowball = (await import("snowball-stemmers")).default;
  const language =
    locale && new Intl.DisplayNames("en", { type: "language" }).of(locale.split("-")[0])?.toLowerCase();
  if (!language || !snowball.algorithms().includes(language)) return undefined;
  const stemmer = snowball.newStemmer(language);
  return (word) => stemmer.stem(word);
}
