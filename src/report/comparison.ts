import { dotChart } from "./charts.js";
import { chart, markup, page, table } from "./page.js";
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

export function comparisonPage(candidates: Ranked[]): string {
  const [head, ...rows] = comparisonRows(candidates);
  const dots = dotChart(
    candidates.map(({ name, bitsPerWord }) => [name, bitsPerWord]),
    "Bits per held-out word",
  );
  const plot = chart("Bits per word of each candidate", dots, 90 + 32 * candidates.length);
  const explanation =
    "Lower is better. A candidate that does not know every word pays too little for those, so it ranks after the others.";
  return page(
    "morphlm comparison",
    markup`<p>${explanation}</p><main><section class="wide">${plot}${table(head, rows)}</section></main>`,
  );
}
