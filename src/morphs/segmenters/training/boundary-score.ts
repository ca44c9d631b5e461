import { sum } from "../../../base/math/arrays.js";
import { cutsOf } from "../cuts.js";
import type { Annotation } from "./annotations.js";

export interface BoundaryScore {
  precision: number;
  recall: number;
  f1: number;
}

export function scoreOf(precision: number, recall: number): BoundaryScore {
  return { precision, recall, f1: (2 * precision * recall) / (precision + recall) || 0 };
}

/** The share of `cuts` that `others` has too. Having none misses none. */
export function covered(cuts: number[], others: number[]): number {
  return cuts.length ? sharedCuts(cuts, others) / cuts.length : 1;
}

function sharedCuts(cuts: number[], others: number[]): number {
  return cuts.filter((cut) => others.includes(cut)).length;
}

/** The place of the first alternative with the fewest surplus and missed cuts. */
export function closestAnalysis(alternatives: number[][], proposed: number[]): number {
  const distances = alternatives.map((cuts) => cuts.length - 2 * sharedCuts(cuts, proposed));
  return distances.indexOf(Math.min(...distances));
}

/** Precision and recall averaged over words, each against the analysis that suits it best (Virpioja et al. 2011). */
export function scoreByType(gold: Annotation[], predicted: string[][]): BoundaryScore {
  const mean = (measure: (proposed: number[], right: number[]) => number): number =>
    sum(
      gold.map(({ analyses }, at) =>
        Math.max(...analyses.map((morphs) => measure(cutsOf(predicted[at]), cutsOf(morphs)))),
      ),
    ) / gold.length;
  return scoreOf(
    mean(covered),
    mean((proposed, right) => covered(right, proposed)),
  );
}

/** Boundaries pooled over running words, each against its closest analysis. */
export function scoreByToken(
  gold: Annotation[],
  predicted: string[][],
  countOf: (word: string) => number,
): BoundaryScore {
  let [correct, proposedTotal, rightTotal] = [0, 0, 0];
  gold.forEach(({ word, analyses }, at) => {
    const proposed = cutsOf(predicted[at]);
    const alternatives = analyses.map(cutsOf);
    const right = alternatives[closestAnalysis(alternatives, proposed)];
    correct += countOf(word) * sharedCuts(right, proposed);
    proposedTotal += countOf(word) * proposed.length;
    rightTotal += countOf(word) * right.length;
  });
  return scoreOf(proposedTotal ? correct / proposedTotal : 1, rightTotal ? correct / rightTotal : 1);
}
