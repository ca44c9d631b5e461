import { range } from "../../base/math/arrays.js";
import type { Profile } from "./profile.js";

/** Text in which every code unit is a grapheme cluster of its own: Latin, Greek and Cyrillic without marks. */
const SIMPLE = /^[!-\u02ff\u0370-\u0482\u048a-\u052f\u1e00-\u1fff\u2010-\u2027]*$/;
const HANGUL = /[가-힣]/;
/** The first, middle and last parts of Hangul syllables, by their first code and their number. */
const JAMO = [
  [0x1100, 19],
  [0x1161, 21],
  [0x11a8, 27],
].flatMap(([first, count]) => range(count).map((at) => String.fromCharCode(first + at)));
const ZERO_WIDTH_JOINER = "\u200d";

/**
 * Cuts words into letters, the pieces that no split may enter. A letter is a grapheme cluster or a
 * letter group of the profile (Hungarian `sz`). Under a profile with an alphabet, inner punctuation has
 * no sound, and is part of the letter after it.
 */
export class Spelling {
  private readonly soundless: string[];
  private readonly groups: string[];
  private graphemes?: Intl.Segmenter;

  constructor(private readonly profile: Profile) {
    this.soundless = profile.alphabet ? [...profile.innerPunctuation] : [];
    this.groups = [...profile.letterGroups].sort((a, b) => b.length - a.length);
  }

  /** Whether each code unit of `word` is a letter, so that it may be split anywhere. */
  isPlain(word: string): boolean {
    if (!SIMPLE.test(word)) return false;
    for (const mark of this.soundless) if (word.includes(mark)) return false;
    for (const group of this.groups) if (word.includes(group)) return false;
    return true;
  }

  letters(word: string): string[] {
    if (this.isPlain(word)) return word.split("");
    if (this.profile.splitsClusters) return [...word];
    const clusters = SIMPLE.test(word) ? word.split("") : this.clusters(word);
    const letters: string[] = [];
    let held = "";
    for (let at = 0; at < clusters.length;) {
      const group = this.groups.find((group) => clusters.slice(at, at + group.length).join("") === group);
      const letter = group ?? clusters[at];
      at += group?.length ?? 1;
      held += letter;
      if (this.soundless.includes(letter) || letter.endsWith(ZERO_WIDTH_JOINER)) continue;
      letters.push(held);
      held = "";
    }
    if (held) letters.push((letters.pop() ?? "") + held);
    return letters;
  }

  /** The offsets in `word` at which its letters start, and its length. */
  edges(word: string): number[] {
    const edges = [0];
    for (const letter of this.letters(word)) edges.push(edges[edges.length - 1] + letter.length);
    return edges;
  }

  /** The jamo of a Hangul syllable, or the code points of any other cluster, if the profile `spellsByParts`. */
  partsOf(letter: string): string[] {
    if (!this.profile.spellsByParts || SIMPLE.test(letter)) return [letter];
    return [...(HANGUL.test(letter) ? letter.normalize("NFD") : letter)];
  }

  isSoundless(letter: string): boolean {
    return this.soundless.includes(letter[0]);
  }

  /** Every letter that a word can hold, given the letters `seen` in training and the profile's alphabet. */
  alphabet(seen: Iterable<string>): string[] {
    const letters = new Set([...(this.profile.alphabet ?? ""), ...this.groups]);
    for (const letter of seen)
      letters.add(this.isSoundless(letter) && letter.length > 1 ? letter.slice(1) : letter);
    for (const letter of [...letters]) for (const part of this.partsOf(letter)) letters.add(part);
    if (this.profile.spellsByParts && [...letters].some((letter) => HANGUL.test(letter)))
      for (const jamo of JAMO) letters.add(jamo);
    return [...letters].flatMap((letter) => [letter, ...this.soundless.map((mark) => mark + letter)]);
  }

  private clusters(word: string): string[] {
    this.graphemes ??= new Intl.Segmenter("und", { granularity: "grapheme" });
    return Array.from(this.graphemes.segment(word), ({ segment }) => segment);
  }
}
