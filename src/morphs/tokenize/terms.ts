/** Terms for a search index. Unlike a speech model, it keeps digits and foreign letters as they are. */
import type { Profile } from "../../text/normalize/profile.js";
import type { WordRule } from "../../text/normalize/word-rule.js";
import { UNKNOWN } from "../../text/symbols.js";
import type { Tokenizer } from "./tokenizer.js";

/** Morphs alone do no better than a word's first letters, but the two mend each other's misses. */
const TRUNCATIONS = [4, 6];

/** Runs of letters or of digits, in lower case. */
export function searchWords(text: string, { locale }: Profile): string[] {
  const plain = text.replaceAll("\u00ad", "").normalize("NFC");
  const lower = locale ? plain.toLocaleLowerCase(locale) : plain.toLowerCase();
  // Outside Turkish, `İ` keeps its dot as a mark.
  return lower.replaceAll("i\u0307", "i").match(/[\p{L}\p{M}]+|\p{N}+/gu) ?? [];
}

export function truncated(word: string, letters: number): string {
  return Array.from(word).slice(0, letters).join("");
}

export function morphTerms(word: string, tokenizer: Tokenizer): string[] {
  const morphs = /\p{N}/u.test(word) ? [word] : tokenizer.split(word);
  return morphs.includes(UNKNOWN) ? [word] : morphs;
}

/** A search engine's own tokenizer takes `talo_4` for one word, which no morph can be. */
export function indexTerms(word: string, tokenizer: Tokenizer): string[] {
  return [
    ...morphTerms(word, tokenizer),
    ...TRUNCATIONS.map((letters) => `${truncated(word, letters)}_${letters}`),
  ];
}

export function termRule(profile: Profile, tokenizer: Tokenizer): WordRule {
  return {
    opening: [],
    tokensOf: (text) => searchWords(text, profile).flatMap((word) => indexTerms(word, tokenizer)),
    changes: 0,
  };
}
