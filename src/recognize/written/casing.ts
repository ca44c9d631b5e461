/** Where a word's capitals go. */
import { commonestFirst, entryOf } from "../../base/math/arrays.js";
import { SHORTEST_STEM, stemOf, type Term } from "../../lm/prefix/terms.js";
import { splitAtSpaces } from "../../text/symbols.js";

/** A term this long is taken with any ending. A shorter one starts too many other words. */
const LONG_TERM = 6;

export class Casing {
  private readonly isTurkic: boolean;

  constructor(locale = "") {
    this.isTurkic = /^(tr|az)\b/.test(locale);
  }

  lower(word: string): string {
    return this.isTurkic ? word.toLocaleLowerCase("tr") : word.replaceAll("İ", "i").toLowerCase();
  }

  /** A letter such as `ß`, which would not come back from its capital, stays small. So does Georgian. */
  capitalized(word: string): string {
    return word.replace(/^(\p{P}*)(?!\p{Script=Georgian})(\p{Ll})/u, (all, opening, letter) => {
      const capital = this.isTurkic ? letter.toLocaleUpperCase("tr") : letter.toUpperCase();
      return this.lower(capital) === letter ? opening + capital : all;
    });
  }

  /** From the counts of forms with a capital: the starts of the words whose usual form is not the plain one. */
  spellingsOf(forms: Map<string, number>): string[] {
    const [words, spellings] = [new Set<string>(), new Map<string, string>()];
    for (const [form] of [...forms].sort(commonestFirst)) {
      const word = this.lower(form);
      if (words.has(word)) continue;
      words.add(word);
      // A space stands for the end of the word.
      const start = /^.+\p{Lu}(?:\P{L}|.{1,2})/u.exec(`${form} `)?.[0];
      if (start && !spellings.has(this.lower(start))) spellings.set(this.lower(start), start);
    }
    return [...spellings.values()];
  }

  /** Gives a word in lower case its capitals, by the longest of `spellings` that it starts with. */
  spellerOf(spellings: string[]): (word: string) => string {
    const known = new Map(spellings.map((start) => [this.lower(start), start]));
    return (word) => {
      for (let length = Math.min(word.length + 1, 40); length > 1; length--) {
        const start = known.get(`${word} `.slice(0, length));
        if (start) return (start + word.slice(length)).trimEnd();
      }
      return this.capitalized(word);
    };
  }

  /** Finds the longest of `terms` at a place among words in lower case, and gives its words as it spells them. */
  termFinder(terms: readonly Term[], inflect = false): (words: string[], at: number) => string[] | undefined {
    const byStart = new Map<
      string,
      { written: string[]; bare: string[]; stem: string; takesEndings: boolean }[]
    >();
    for (const { text, bonus = 1 } of terms) {
      const listed = text.normalize("NFC").replace(/[*\s]+$/, "");
      if (bonus < 0 || listed === this.lower(listed)) continue;
      for (const written of [listed, listed.replace(/\p{Pd}/gu, " ")].map(splitAtSpaces)) {
        const bare = written.map((word) => this.lower(word));
        const last = bare.at(-1)!;
        const takesEndings = /\*\s*$/.test(text) || listed.length >= (inflect ? SHORTEST_STEM : LONG_TERM);
        const stem = inflect ? stemOf(last) : last;
        entryOf(byStart, bare[0].slice(0, 2), () => []).push({ written, bare, stem, takesEndings });
      }
    }
    for (const rivals of byStart.values()) rivals.sort((a, b) => b.bare.join().length - a.bare.join().length);
    return (words, at) => {
      const found = byStart.get(words[at].slice(0, 2))?.find(({ bare, stem, takesEndings }) => {
        const last = words[at + bare.length - 1];
        const fits = last?.startsWith(stem) && (takesEndings || !/^\p{L}/u.test(last.slice(stem.length)));
        return fits && bare.slice(0, -1).every((word, place) => word === words[at + place]);
      });
      return found?.written.map((form, place) => {
        const word = words[at + place];
        let shared = 0;
        while (shared < word.length && word[shared] === found.bare[place][shared]) shared++;
        return form.slice(0, shared) + word.slice(shared);
      });
    };
  }
}
