import type { Control } from "../io/control.js";
import type { Spelling } from "../text/spelling.js";

/** What every method gives: a way to split a normalized word. */
export interface Segmenter {
  /** Morphs that spell `word` exactly, cut only between its letters. */
  split(word: string): string[];
}

/** Distinct words, commonest first. */
export interface WordCounts {
  words: string[];
  counts: number[];
}

export const DAMPENINGS = ["ones", "log", "none"] as const;

export interface TrainingOptions extends Control {
  spelling: Spelling;
  seed: number;
  dampening: (typeof DAMPENINGS)[number];
  corpusWeight: number;
  forceSplit: string;
  /** How many morphs of more than one letter to aim for. */
  morphTarget?: number;
}

export interface Trained {
  /** JSON for the segmenter file. */
  model: unknown;
  /** What the method minimizes, in nats. */
  cost?: number;
  epochs?: number;
}

/** A way to segment. Each lives in a folder of its own, and has one line in `methods.ts`. */
export interface Method {
  train(data: WordCounts, options: TrainingOptions): Promise<Trained>;
  /** Checks what `train` stored in `file`, and makes a segmenter of it. */
  load(model: unknown, spelling: Spelling, file: string): Segmenter | Promise<Segmenter>;
}

/** Words of more letters than this are left out of training, though they are split like any other. */
export const LONGEST_TRAINING_WORD = 100;

export const RETRAIN = "The file is damaged: train the segmenter again";
