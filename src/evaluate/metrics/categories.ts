/** Where a segmenter's boundaries go wrong, by the classes of the gold morphs (Kohonen 2015). */
import { sum, tally } from "../../base/math/arrays.js";
import { cutsOf } from "../../morphs/segmenters/cuts.js";
import { type MorphClass, classOf } from "../../morphs/segmenters/labels.js";
import type { Annotation } from "../../morphs/segmenters/training/annotations.js";
import { closestAnalysis, covered } from "../../morphs/segmenters/training/boundary-score.js";

/** Shares of all, by category. Those with none are left out. */
export interface ErrorsByCategory {
  /** Cuts inside a gold morph. They sum to the precision that is lost. */
  surplus: Record<string, number>;
  /** Gold boundaries without a cut. They sum to the recall that is lost. */
  missed: Record<string, number>;
  /** What `missed` would be if no boundary were found. */
  boundaries: Record<string, number>;
}

/** Words are weighted as by `scoreByToken` if they have counts, and else as by `scoreByType`. */
export function errorsByCategory(
  gold: Annotation[],
  predicted: string[][],
  countOf?: (word: string) => number,
): ErrorsByCategory {
  const [surplus, missed, boundaries] = [0, 1, 2].map(() => new Map<string, number>());
  let proposedTotal = 0;
  gold.forEach(({ word, analyses, labels }, at) => {
    const [proposed, alternatives] = [cutsOf(predicted[at]), analyses.map(cutsOf)];
    const analysisFor = (measure: (right: number[]) => number): [cuts: number[], classes: MorphClass[]] => {
      const scores = alternatives.map(measure);
      const best = countOf ? closestAnalysis(alternatives, proposed) : scores.indexOf(Math.max(...scores));
      return [alternatives[best], analyses[best].map((_, morph) => classOf(labels?.[best]?.[morph][0]))];
    };
    const weightAmong = (cuts: number[]): number => countOf?.(word) ?? 1 / cuts.length;

    const [edges, inside] = analysisFor((right) => covered(proposed, right));
    for (const cut of proposed) {
      proposedTotal += weightAmong(proposed);
      if (!edges.includes(cut))
        tally(surplus, inside[edges.filter((edge) => edge < cut).length], weightAmong(proposed));
    }
    const [right, around] = analysisFor((right) => covered(right, proposed));
    right.forEach((cut, before) => {
      const category = boundaryBetween(around[before], around[before + 1]);
      tally(boundaries, category, weightAmong(right));
      if (!proposed.includes(cut)) tally(missed, category, weightAmong(right));
    });
  });
  const sharesOf = (counts: Map<string, number>, pooled: number): Record<string, number> =>
    Object.fromEntries(
      [...counts]
        .sort((a, b) => b[1] - a[1])
        .map(([name, count]) => [name, count / (countOf ? pooled : gold.length)]),
    );
  const rightTotal = sum(boundaries.values());
  return {
    surplus: sharesOf(surplus, proposedTotal),
    missed: sharesOf(missed, rightTotal),
    boundaries: sharesOf(boundaries, rightTotal),
  };
}

function boundaryBetween(before: MorphClass, after: MorphClass): string {
  if (before === "other" || after === "other") return "other";
  if (after === "ending") return before === "ending" ? "laterEnding" : "ending";
  return before === "prefix" ? "prefix" : "compound";
}
