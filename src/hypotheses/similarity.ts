import { PairIndex } from "../math/pair-index.js";

/** Calls `visit` once for each pair of sentences, itself included, with how good each is if the other is right. */
export type Similarity = (
  sentences: Int32Array[],
  visit: (a: number, b: number, aGivenB: number, bGivenA: number) => void,
) => void;

const BLEU_ORDER = 4;

/** Sentence BLEU with one added to the counts above unigrams (Lin and Och 2004). */
export const bleu: Similarity = (sentences, visit) => {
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
  itemsByOrder.forEach((own, a) => {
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
    isHeld.fill(0);
  });
};

/** Minus the edit distance, by Myers's (1999) bit vectors: 32 cells of the table in a step. */
export const fewestErrors: Similarity = (sentences, visit) => {
  const vocabulary = sentences.reduce(
    (most, words) => words.reduce((inner, word) => Math.max(inner, word + 1), most),
    0,
  );
  const carries = new Int8Array(sentences.reduce((most, words) => Math.max(most, words.length), 0));
  sentences.forEach((pattern, a) => {
    const blocks = Math.ceil(pattern.length / 32);
    const places = new Int32Array(blocks * vocabulary);
    pattern.forEach((word, at) => (places[(at >> 5) * vocabulary + word] |= 1 << at));
    for (let b = 0; b <= a; b++) {
      const text = sentences[b];
      // How each cell of the last row done differs from the cell on its left.
      carries.fill(1, 0, text.length);
      for (let block = 0; block < blocks; block++) {
        const last = block === blocks - 1 ? (pattern.length - 1) & 31 : 31;
        for (let at = 0, plus = -1, minus = 0; at < text.length; at++) {
          const carry = carries[at];
          const equal = places[block * vocabulary + text[at]];
          const vertical = equal | minus;
          const seeded = equal | (carry >>> 31);
          const horizontal = (((seeded & plus) + plus) ^ plus) | seeded;
          const rises = minus | ~(horizontal | plus);
          const falls = plus & horizontal;
          carries[at] = ((rises >>> last) & 1) - ((falls >>> last) & 1);
          const shiftedRises = (rises << 1) | ((carry + 1) >> 1);
          plus = (falls << 1) | (carry >>> 31) | ~(vertical | shiftedRises);
          minus = shiftedRises & vertical;
        }
      }
      let distance = pattern.length;
      for (let at = 0; at < text.length; at++) distance += carries[at];
      visit(a, b, -distance, -distance);
    }
  });
};
