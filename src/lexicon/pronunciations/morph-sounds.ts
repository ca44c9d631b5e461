import { tally } from "../../base/math/arrays.js";
import type { Marking } from "../../morphs/markers/mark.js";
import type { AlignedWord } from "./align.js";
import type { Dictionary } from "./dictionary.js";
import type { Lexicon, Pronunciation } from "./lexicon.js";

/** How real words fall into units. */
export interface WordSplitter {
  marking: Marking;
  /** How often the corpus has each word. */
  counts: Map<string, number>;
  split(word: string): string[];
  /** For each morph of a word, which of its tagged pronunciations it has. */
  variantsOf?(word: string, morphs: string[]): number[] | undefined;
}

/** A variant under this share of the commonest is more likely to confuse a recognizer than to help it. */
export const LEAST_SHARE = 0.1;
export const MOST_VARIANTS = 4;
/** A word that only the dictionary has weighs this much against one that the corpus has once. */
const UNSEEN_WEIGHT = 0.05;
/** A tag costs a unit, so it must serve this many words. */
const LEAST_WORDS_FOR_TAG = 5;

type Tallies = Map<string, Map<string, number>>;

/** The pronunciations that units and morphs have inside the dictionary's words. */
export function soundsInWords(
  dictionary: Dictionary,
  splitter: WordSplitter,
): { byUnit: Lexicon; byMorph: Lexicon } {
  const [byUnit, byMorph]: Tallies[] = [new Map(), new Map()];
  for (const entry of dictionary.aligned) {
    const morphs = splitter.split(entry.word);
    const variants = splitter.variantsOf?.(entry.word, morphs);
    // The root keeps a few very common words from hiding how all the others sound.
    const weight =
      Math.sqrt(splitter.counts.get(entry.word) ?? UNSEEN_WEIGHT ** 2) /
      dictionary.words.get(entry.word)!.length;
    soundsOfMorphs(entry, morphs)?.forEach((phones, at) => {
      if (!phones) return;
      count(
        byUnit,
        splitter.marking.mark(morphs[at], at === 0, at === morphs.length - 1, variants?.[at]),
        phones,
        weight,
      );
      count(byMorph, morphs[at], phones, weight);
    });
  }
  return { byUnit: commonest(byUnit), byMorph: commonest(byMorph) };
}

/**
 * Numbers the common pronunciations of each morph, and says which ones the corpus's words have. The commonest,
 * and all rare ones, are 1 and carry no tag. Returns only the words that need a tag.
 */
export function tagVariants(
  dictionary: Dictionary,
  splitter: WordSplitter,
): [word: string, variants: number[]][] {
  const words = dictionary
    .inCaseOf([...splitter.counts.keys()])
    .aligned.filter(({ word }, at, all) => splitter.counts.has(word) && all[at - 1]?.word !== word)
    .map((entry) => {
      const morphs = splitter.split(entry.word);
      return { word: entry.word, morphs, sounds: (morphs.length > 1 && soundsOfMorphs(entry, morphs)) || [] };
    });
  const tallies: Tallies = new Map();
  for (const { morphs, sounds } of words)
    sounds.forEach((phones, at) => phones && count(tallies, morphs[at], phones, 1));
  const tagged = new Map(
    [...commonest(tallies)].map(([morph, variants]) => [
      morph,
      variants
        .map(({ phones }) => phones.join(" "))
        .filter((phones) => tallies.get(morph)!.get(phones)! >= LEAST_WORDS_FOR_TAG),
    ]),
  );
  return words
    .map(({ word, morphs, sounds }): [string, number[]] => [
      word,
      sounds.map((phones, at) => Math.max(tagged.get(morphs[at])?.indexOf(phones) ?? 0, 0) + 1),
    ])
    .filter(([, variants]) => variants.some((variant) => variant > 1));
}

/** The phones of each morph. A silent one, like the e of "mak e", takes a phone from a neighbour that can spare it. */
function soundsOfMorphs({ word, letters, sounds }: AlignedWord, morphs: string[]): string[] | undefined {
  if (morphs.join("") !== word) return undefined;
  let letter = 0;
  const parts = morphs.map((morph) => {
    const phones: string[] = [];
    for (let length = 0; length < morph.length && letter < letters.length; length += letters[letter++].length)
      phones.push(...sounds[letter]);
    return phones;
  });
  parts.forEach((phones, at) => {
    if (phones.length > 0) return;
    if (parts[at - 1]?.length > 1) phones.push(parts[at - 1].pop()!);
    else if (parts[at + 1]?.length > 1) phones.push(parts[at + 1].shift()!);
  });
  return parts.map((phones) => phones.join(" "));
}

function count(tallies: Tallies, key: string, phones: string, weight: number): void {
  tally(tallies.get(key) ?? tallies.set(key, new Map()).get(key)!, phones, weight);
}

function commonest(tallies: Tallies): Lexicon {
  const variantsOf = (weights: Map<string, number>): Pronunciation[] =>
    [...weights]
      .sort((a, b) => b[1] - a[1])
      .slice(0, MOST_VARIANTS)
      .map(([phones, weight], _, [[, most]]) => ({ phones: phones.split(" "), probability: weight / most }))
      .filter(({ probability }) => probability >= LEAST_SHARE);
  return new Map([...tallies].map(([key, weights]) => [key, variantsOf(weights)]));
}
