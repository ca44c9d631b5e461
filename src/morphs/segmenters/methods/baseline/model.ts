import type { MorphCounts } from "../../viterbi.js";

/** What a segmenter file stores of Morfessor Baseline. */
export interface BaselineModel {
  corpusWeight: number;
  annotationWeight?: number;
  words: number;
  /** An annotated use counts as often as its weight says. */
  morphs: MorphCounts;
}
