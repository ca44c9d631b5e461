import { sum } from "../math/arrays.js";
import { Random } from "../math/random.js";
import type { Annotation } from "../segment/training/annotations.js";
import { type BoundaryScore, scoreOf } from "../segment/training/boundary-score.js";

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
  asked.forEach((morphs, word) =>
    morphs.forEach((morph) => (holders.get(morph) ?? holders.set(morph, []).get(morph)!).push(word)),
  );
  const mean = (values: number[]): number[] => (values.length ? [sum(values) / values.length] : []);
  const byWord = asked.flatMap((morphs, word) => {
    const byMorph = [...morphs].flatMap((morph) => {
      const all = holders.get(morph)!;
      const partners =
        all.length > MOST_PARTNERS
          ? Array.from({ length: MOST_PARTNERS }, () => all[random.below(all.length)])
          : all;
      return mean(
        partners
          .filter((other) => other !== word)
          .map((other) => +[...answering[word]].some((shared) => answering[other].has(shared))),
      );
    });
    return mean(byMorph);
  });
  return mean(byWord)[0] ?? 1;
}
