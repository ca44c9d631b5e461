import { entryOf, sum } from "../../base/math/arrays.js";
import { Numbering } from "../../base/math/numbering.js";
import { Random } from "../../base/math/random.js";
import type { Annotation } from "../../morphs/segmenters/training/annotations.js";
import { type BoundaryScore, scoreOf } from "../../morphs/segmenters/training/boundary-score.js";

const MOST_PARTNERS = 50;

/**
 * The Morpho Challenge measure (Kurimo et al. 2010). Precision: of the words that share a proposed morph with a
 * word, the share that have a gold morpheme in common with it too. Recall is the reverse.
 */
export function scoreWordPairs(gold: Annotation[], predicted: string[][]): BoundaryScore {
  const [right, proposed] = [
    gold.map(({ morphemes }) => new Set(morphemes.flat())),
    predicted.map((morphs) => new Set(morphs)),
  ];
  return scoreOf(agreement(proposed, right), agreement(right, proposed));
}

function agreement(asked: Set<string>[], answering: Set<string>[]): number {
  const random = new Random(1);
  const holders = new Map<string, number[]>();
  asked.forEach((morphs, word) => morphs.forEach((morph) => entryOf(holders, morph, () => []).push(word)));
  const numbers = new Numbering();
  const answers = answering.map((morphs) => Array.from(morphs, (morph) => numbers.of(morph)));
  // For each answering morph, the last word so far that has it.
  const lastHolder = new Int32Array(numbers.texts.length).fill(-1);
  const shareOf = (word: number, all: number[]): number[] => {
    let [partners, agreeing] = [0, 0];
    for (let at = 0; at < Math.min(all.length, MOST_PARTNERS); at++) {
      const other = all[all.length > MOST_PARTNERS ? random.below(all.length) : at];
      if (other === word) continue;
      partners++;
      agreeing += +answers[other].some((morph) => lastHolder[morph] === word);
    }
    return partners > 0 ? [agreeing / partners] : [];
  };
  const mean = (values: number[]): number[] => (values.length ? [sum(values) / values.length] : []);
  const byWord = asked.flatMap((morphs, word) => {
    for (const morph of answers[word]) lastHolder[morph] = word;
    return mean([...morphs].flatMap((morph) => shareOf(word, holders.get(morph)!)));
  });
  return mean(byWord)[0] ?? 1;
}
