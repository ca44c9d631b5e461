import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { entryOf } from "../../base/math/arrays.js";
import type { Item } from "../../recognize/transcripts/notation.js";

export interface Replacement {
  from: string[];
  to: Item[];
  place: Place;
}

interface Phrase {
  rule?: Replacement;
  next?: Map<string, Phrase>;
}

/** Replaces whole words and phrases in one pass from the left, the longest phrase first. */
export class Replacer {
  private readonly phrases: Phrase = {};

  /** `spellings` gives the forms by which a word is looked up. A rule's own words are stored by the first. */
  constructor(
    rules: Replacement[],
    private readonly spellings: (word: string) => string[] = (word) => [word],
  ) {
    for (const rule of rules) {
      let phrase = this.phrases;
      for (const word of rule.from) {
        const [key] = spellings(word);
        const next = (phrase.next ??= new Map<string, Phrase>());
        phrase = entryOf(next, key, () => ({}));
      }
      if (phrase.rule && JSON.stringify(phrase.rule.to) !== JSON.stringify(rule.to)) {
        throw inputError(
          "duplicate-entry",
          `${quote(rule.from.join(" "))} has another replacement on line ${phrase.rule.place.line}`,
          "Keep one of them",
          rule.place,
        );
      }
      phrase.rule = rule;
    }
  }

  apply(words: string[]): Item[] {
    if (!this.phrases.next) return words;
    const items: Item[] = [];
    for (let at = 0; at < words.length;) {
      const rule = this.longestRule(words, at);
      items.push(...(rule?.to ?? [words[at]]));
      at += rule?.from.length ?? 1;
    }
    return items;
  }

  private longestRule(words: string[], start: number): Replacement | undefined {
    let longest: Replacement | undefined;
    let next = this.phrases.next;
    for (let at = start; next && at < words.length; at++) {
      const phrase: Phrase | undefined = this.spellings(words[at])
        .map((key) => next!.get(key))
        .find(Boolean);
      longest = phrase?.rule ?? longest;
      next = phrase?.next;
    }
    return longest;
  }
}
