import { acronymReaderFor } from "../../text/normalize/acronyms.js";
import type { Profile } from "../../text/normalize/profile.js";
import { PUNCTUATION_WORD, punctuationWords } from "../../text/normalize/punctuation.js";

/** What is never split, under any method. */
export interface Protection {
  words: string[];
  /** Regular expressions that a whole normalized word must match. */
  patterns: string[];
  /** Beginnings of words. Their endings are split as usual. */
  stems: string[];
}

/** What a profile keeps whole: punctuation among `letters`, or the first `most` acronyms among `words`, which are pronounced whole. */
export function protectionOfProfile(
  profile: Profile,
  words: string[],
  letters: string[],
  most: number,
): Protection {
  if (profile.splitsPunctuation)
    return { words: punctuationWords(letters), patterns: [PUNCTUATION_WORD], stems: [] };
  const acronymOf = acronymReaderFor(profile);
  const acronyms = profile.acronyms ? words.filter((word) => word.length > 1 && acronymOf(word)) : [];
  return { words: acronyms.slice(0, most), patterns: [], stems: [] };
}

/** Nothing if none of them protects anything. */
export function unitedProtection(...parts: (Protection | undefined)[]): Protection | undefined {
  const [words, patterns, stems] = (["words", "patterns", "stems"] as const).map((kind) => [
    ...new Set(parts.flatMap((part) => part?.[kind] ?? [])),
  ]);
  return words.length + patterns.length + stems.length > 0 ? { words, patterns, stems } : undefined;
}

export class Protector {
  private readonly words: Set<string>;
  private readonly stems: Set<string>;
  private readonly longestWord: number;
  private readonly longestStem: number;
  private readonly patterns: RegExp[];

  constructor({ words, patterns, stems }: Protection) {
    this.words = new Set(words);
    this.stems = new Set(stems);
    [this.longestWord, this.longestStem] = [words, stems].map((all) =>
      all.reduce((most, { length }) => Math.max(most, length), 0),
    );
    this.patterns = patterns.map((pattern) => new RegExp(`^(?:${pattern})$`, "u"));
  }

  /** How much of the start of `word` must stay whole. */
  protectedLength(word: string, edgesOf: (word: string) => number[]): number {
    if (word.length <= this.longestWord && this.words.has(word)) return word.length;
    for (const pattern of this.patterns) if (pattern.test(word)) return word.length;
    if (this.stems.size === 0) return 0;
    return (
      edgesOf(word).findLast((edge) => edge <= this.longestStem && this.stems.has(word.slice(0, edge))) ?? 0
    );
  }
}
