import { advanceRows } from "../../base/math/edits.js";
import { PairIndex } from "../../base/math/pair-index.js";

/**
 * Calls `visit` once for each pair of sentences, itself included, with how good each is if the other is right.
 * It yields after each sentence, so that a caller can let a signal in.
 */
export type Similarity = (
  sentences: Int32Array[],
  visit: (a: number, b: number, aGivenB: number, bGivenA: number) => void,
) => Generator<void>;

const BLEU_ORDER = 4;

/** Sentence BLEU with one added to the counts above unigrams (Lin and Och 2004). */
export const bleu: Similarity = function* (sentences, visit) {
  // The second occurrence of an n-gram is an item of its own, so clipped matches are the items that two sentences share.
  const [ngrams, items] = [new PairIndex(), new PairIndex()];
  const itemsByOrder = sentences.map((words) => {
    const prefixes = new Int32Array(words.length).fill(-2);
    return Array.from({ length: BLEU_ORDER }, (_, skip) => {
      const seen = new Map<number, number>();
      return Int32Array.from({ length: Math.max(words.length - skip, 0) }, (_, start) => {
        const ngram = (prefixes[start] = ngrams.add(prefixes[start], words[start + skip]));
        return items.add(ngram, seen.set(ngram, (seen.get(ngram) ?? 0) + 1).get(ngram)!);
      });
    });
  });
  const isHeld = new Uint8Array(items.size);
  const score = (matches: number, length: number, rightLength: number): number => {
    if (matches === 0) return +(length + rightLength === 0);
    let tried = length;
    for (let skip = 1; skip < BLEU_ORDER; skip++) tried *= Math.max(length - skip, 0) + 1;
    return (
      Math.sqrt(Math.sqrt(matches / tried)) * (length < rightLength ? Math.exp(1 - rightLength / length) : 1)
    );
  };
  const compare = (own: Int32Array[], a: number): void => {
    for (const order of own) for (const item of order) isHeld[item] = 1;
    for (let b = 0; b <= a; b++) {
      let matches = 1;
      for (let skip = 0; skip < BLEU_ORDER; skip++) {
        const other = itemsByOrder[b][skip];
        let shared = skip ? 1 : 0;
        for (let at = 0; at < other.length; at++) shared += isHeld[other[at]];
        matches *= shared;
      }
      visit(
        a,
        b,
        score(matches, sentences[a].length, sentences[b].length),
        score(matches, sentences[b].length, sentences[a].length),
      );
    }
    for (const order of own) for (const item of order) isHeld[item] = 0;
  };
  for (const [a, own] of itemsByOrder.entries()) yield compare(own, a);
};

/** Minus the edit distance. Each sentence's bit vectors are made once, for all the others. */
export const fewestErrors: Similarity = function* (sentences, visit) {
  const vocabulary = sentences.reduce(
    (most, words) => words.reduce((inner, word) => Math.max(inner, word + 1), most),
    0,
  );
  const carries = new Int8Array(sentences.reduce((most, words) => Math.max(most, words.length), 0));
  const compare = (pattern: Int32Array, a: number): void => {
    const blocks = Math.ceil(pattern.length / 32);
    const places = new Int32Array(blocks * vocabulary);
    pattern.forEach((word, at) => (places[(at >> 5) * vocabulary + word] |= 1 << at));
    for (let b = 0; b <= a; b++) {
      const text = sentences[b];
      carries.fill(1, 0, text.length);
      for (let block = 0; block < blocks; block++) {
        const last = block === blocks - 1 ? (pattern.length - 1) & 31 : 31;
        advanceRows(carries, text, places, block * vocabulary, last);
      }
      let distance = pattern.length;
      for (let at = 0; at < text.length; at++) distance += carries[at];
      visit(a, b, -distance, -distance);
    }
  };
  for (const [a, pattern] of sentences.entries()) yield compare(pattern, a);
};
