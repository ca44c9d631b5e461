import type { Profile } from "./profile.js";

/** Returns a function that takes an acronym apart, into its letters and any ending, as `sdp:n` has. */
export function acronymReaderFor({
  acronyms,
}: Profile): (word: string) => { letters: string[]; ending: string } | undefined {
  const pattern = acronyms && new RegExp(`^(?:${acronyms.pattern})$`, "u");
  return (word) => {
    const [, stem, ending = ""] = (pattern && /^(\p{L}{1,8})(?:[:'-](\p{L}{1,5}))?$/u.exec(word)) ?? [];
    return stem !== undefined && pattern!.test(stem) ? { letters: [...stem], ending } : undefined;
  };
}
