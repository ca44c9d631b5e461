/** FlatCat's categories, and the HMM that a morph's usage gives. */
import { sum } from "../../../../base/math/arrays.js";
import { nLogN } from "../../../../base/math/logs.js";
import { PairIndex } from "../../../../base/math/pair-index.js";
import { type Hmm, transitionCosts } from "../hmm.js";

/** Prefix, stem, suffix and non-morpheme. The state after them is the word's edge. */
export const CATEGORIES = ["PRE", "STM", "SUF", "ZZZ"];
export const EDGE = CATEGORIES.length;
export const STATES = EDGE + 1;
export const [PREFIX, STEM, SUFFIX, NON_MORPHEME] = [0, 1, 2, 3];
/** The universal prior of a perplexity near one (Rissanen 1983). */
export const PERPLEXITY_COST = Math.log(2.865);

export interface FlatcatModel {
  /** Each morph with its count, and its probability of being of each category. */
  morphs: [morph: string, count: number, ...probabilities: number[]][];
  /** Counts, from each state to each. */
  transitions: number[];
}

/** How a morph's use tells its category. The names and defaults are those of Morfessor FlatCat. */
export interface UsageSettings {
  perplexityThreshold: number;
  perplexitySlope?: number;
  prefixThreshold?: number;
  prefixSlope?: number;
  lengthThreshold?: number;
  lengthSlope?: number;
  /** A shorter neighbour does not count towards perplexity. */
  leastNeighbour?: number;
}

/** A word as morph ids, with their categories once they are known. */
export interface Analysis {
  count: number;
  morphs: number[];
  categories: number[];
}

export function isForbidden(from: number, to: number): boolean {
  return (from === EDGE || from === PREFIX) && (to === EDGE || to === SUFFIX);
}

/** P(category | morph) from its length and the perplexity of its neighbours (Creutz and Lagus 2005). */
export function categoryProbabilities(
  length: number,
  left: number,
  right: number,
  settings: UsageSettings,
): number[] {
  const {
    perplexityThreshold,
    perplexitySlope = 10 / perplexityThreshold,
    lengthThreshold = 3,
    lengthSlope = 2,
  } = settings;
  const { prefixThreshold = perplexityThreshold, prefixSlope = 10 / prefixThreshold } = settings;
  const sigmoid = (value: number, threshold: number, slope: number): number =>
    1 / (1 + Math.exp(slope * (threshold - value)));
  const likeness = [
    sigmoid(right, prefixThreshold, prefixSlope),
    sigmoid(length, lengthThreshold, lengthSlope),
    sigmoid(left, perplexityThreshold, perplexitySlope),
  ];
  const none = Math.max(
    likeness.reduce((product, like) => product * (1 - like), 1),
    0.001,
  );
  const squares = sum(likeness.map((like) => like * like)) || 1;
  return [...likeness.map((like) => ((1 - none) * like * like) / squares), none];
}

/** The perplexity of the morph before, and of the morph after, each morph. A word's edge is one neighbour. */
export function neighbourPerplexities(
  words: Analysis[],
  lengths: number[],
  leastNeighbour = 4,
): [left: Float64Array, right: Float64Array] {
  const towards = (step: number): Float64Array => {
    const pairs = new PairIndex();
    const counts: number[] = [];
    for (const { morphs, count } of words) {
      morphs.forEach((morph, at) => {
        const neighbour = morphs[at + step] ?? -1;
        if (neighbour >= 0 && lengths[neighbour] < leastNeighbour) return;
        const pair = pairs.add(morph, neighbour);
        counts[pair] = (counts[pair] ?? 0) + count;
      });
    }
    const [totals, sums] = [new Float64Array(lengths.length), new Float64Array(lengths.length)];
    counts.forEach((count, pair) => {
      totals[pairs.first(pair)] += count;
      sums[pairs.first(pair)] += nLogN(count);
    });
    return totals.map((total, morph) => (total ? Math.exp((nLogN(total) - sums[morph]) / total) : 1));
  };
  return [towards(-1), towards(1)];
}

/** Every transition that is allowed starts with a small count, so that all are equally likely before any tagging. */
export function countTransitions(words: Analysis[]): number[] {
  const counts = new Array<number>(STATES * STATES).fill(0.01);
  for (const { categories, count } of words) {
    for (let at = 0; at <= categories.length; at++)
      counts[(categories[at - 1] ?? EDGE) * STATES + (categories[at] ?? EDGE)] += count;
  }
  return counts.map((count, pair) => (isForbidden(Math.floor(pair / STATES), pair % STATES) ? 0 : count));
}

/** Σ count(m) · P(c | m) for each category c. */
export function categoryTotals({ morphs }: FlatcatModel): number[] {
  return CATEGORIES.map((_, category) => sum(morphs.map((row) => row[1] * (row[2 + category] as number))));
}

/** P(m | c) = count(m) · P(c | m) / Σ count(m′) · P(c | m′) */
export function hmmOf(model: FlatcatModel): Hmm {
  const totals = categoryTotals(model);
  return {
    states: CATEGORIES,
    morphs: model.morphs.map(([morph]) => morph),
    emissions: Float64Array.from(
      model.morphs.flatMap(([, count, ...shares]) =>
        shares.map((share, category) => Math.log((totals[category] || 1) / (count * share))),
      ),
    ),
    transitions: transitionCosts(model.transitions, STATES),
  };
}
