import { inputError, quote } from "../io/errors.js";
import { forEachLine } from "../io/lines.js";
import type { Normalizer } from "../text/normalize.js";
import { isPattern } from "../text/symbols.js";

/** What is never split, under any method. */
export interface Protection {
  words: string[];
  /** Regular expressions that a whole normalized word must match. */
  patterns: string[];
  /** Beginnings of words. Their endings are split as usual. */
  stems: string[];
}

/** A word, a `/pattern/` or a `stem*` on each line. */
export async function readProtection(file: string, normalizer: Normalizer): Promise<Protection> {
  const protection: Protection = { words: [], patterns: [], stems: [] };
  await forEachLine(file, (text, place) => {
    const pattern = /^\/(.+)\/$/.exec(text)?.[1];
    if (pattern === undefined)
      return void protection[/.\*$/.test(text) ? "stems" : "words"].push(
        ...normalizer.tokensOf(text.replace(/(?<=.)\*$/, "")),
      );
    if (!isPattern(pattern))
      throw inputError(`${quote(text)} is not a regular expression`, "Write it as in JavaScript", place);
    protection.patterns.push(pattern);
  });
  return protection;
}

export class Protector {
  private readonly words: Set<string>;
  private readonly stems: Set<string>;
  private readonly longestStem: number;
  private readonly patterns: RegExp[];

  constructor({ words, patterns, stems }: Protection) {
    this.words = new Set(words);
    this.stems = new Set(stems);
    this.longestStem = stems.reduce((most, stem) => Math.max(most, stem.length), 0);
    this.patterns = patterns.map((pattern) => new RegExp(`^(?:${pattern})$`, "u"));
  }

  /** How much of the start of `word` must stay whole. */
  protectedLength(word: string, edgesOf: (word: string) => number[]): number {
    if (this.words.has(word) || this.patterns.some((pattern) => pattern.test(word))) return word.length;
    if (this.stems.size === 0) return 0;
    return (
      edgesOf(word).findLast((edge) => edge <= this.longestStem && this.stems.has(word.slice(0, edge))) ?? 0
    );
  }
}
