import { count, percent } from "./wording.js";

export interface Ranked {
  name: string;
  units: number;
  ngrams: number;
  /** On the held-out text, which decides the ranking. */
  bitsPerWord: number;
  /** The share of its words that hold an unknown token. */
  unknownWords: number;
  testBitsPerWord?: number;
}

/** A header, and then a row for each candidate. */
export function comparisonRows(candidates: Ranked[]): string[][] {
  const hasTest = candidates[0].testBitsPerWord !== undefined;
  return [
    ["Candidate", "Units", "N-grams", "Bits per word", "Unknown words", ...(hasTest ? ["On test"] : [])],
    ...candidates.map(({ name, units, ngrams, bitsPerWord, unknownWords, testBitsPerWord }) =>
      [name, count(units), count(ngrams), bitsPerWord.toFixed(3), percent(unknownWords)].concat(
        testBitsPerWord?.toFixed(3) ?? [],
      ),
    ),
  ];
}
