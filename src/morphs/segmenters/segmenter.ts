/** The interface of every method: training, storing and splitting. */
import type { ZodType, z } from "zod";
import type { Control } from "../../base/control.js";
import type { Runner } from "../../system/threads/task.js";
import type { Spelling } from "../../text/normalize/spelling.js";
import type { SplitSampler } from "./sampler.js";
import type { Annotation } from "./training/annotations.js";

/** What every method gives: a way to split a normalized word. */
export interface Segmenter {
  /** Morphs that spell `word` exactly, cut only between its letters. */
  split(word: string): string[];
  /**
   * From now on, uses each morph only in the places (see `places.ts`) that `placesOf` allows.
   * A segmenter without this has its other morphs split further afterwards.
   */
  confine?(placesOf: (morph: string) => number): void;
  /** Each morph with what the method knows of it, such as `talo/STM`. */
  describe?(word: string): string[];
  /** The `count` likeliest splits. */
  rank?(word: string, count: number): RankedSplit[];
  /** Like `split`, but with an empty first morph where SentencePiece writes its mark alone. */
  splitAsWritten?(word: string): string[];
  /** A random split, in the form of `split` or of `splitAsWritten`. */
  sample?(word: string, sampler: SplitSampler, asWritten: boolean): string[];
}

/** The vocabulary of an acoustic model's tokenizer. */
export interface Pieces {
  /** By id. */
  texts: string[];
  unknownId?: number;
  /** The pieces from this id on are special tokens, which the tokenizer never writes. */
  specialFrom: number;
}

export interface RankedSplit {
  morphs: string[];
  probability: number;
}

/** Distinct words, commonest first. */
export interface WordCounts {
  words: string[];
  counts: number[];
}

export const DAMPENINGS = ["ones", "log", "none"] as const;

/** The settings that only some methods take. */
export const METHOD_SETTINGS = [
  "annotations",
  "annotationWeight",
  "continue",
  "startFrom",
  "perplexityThreshold",
] as const;

export interface TrainingOptions extends Control {
  spelling: Spelling;
  seed: number;
  dampening: (typeof DAMPENINGS)[number];
  /** For a method that trains on several threads. */
  threads: number;
  startRunner(): Runner;
  /** Without it, a method has its own default, or tunes one. */
  corpusWeight?: number;
  forceSplit: string;
  /** How many morphs of more than one letter to aim for. */
  morphTarget?: number;
  annotations?: Annotation[];
  annotationWeight?: number;
  /** The model that `continue` names. */
  earlier?: unknown;
  startFrom?: "baseline" | "crf";
  perplexityThreshold?: number;
}

export interface Trained<Model> {
  /** JSON for the segmenter file. */
  model: Model;
  /** What the method minimizes, in nats. */
  cost?: number;
  epochs?: number;
}

/** A way to segment. Each lives in a folder of its own, and has one line in `methods/index.ts`. */
export interface Method<Model = unknown> {
  /**
   * `open`: it has a lexicon of morphs, and spells any word with them. `closed`: other words become `<unk>`.
   * `unbounded`: it may cut a word into anything, so its morphs are listed and limited only when a build needs that.
   */
  vocabulary: "open" | "closed" | "unbounded";
  takes?: (typeof METHOD_SETTINGS)[number][];
  /** Settings that other methods take without saying so, and that this one has no use for. */
  refuses?: "corpusWeight"[];
  needsAnnotations?: boolean;
  /** Whether its splits are worth remembering. */
  isSlow?: boolean;
  /** Absent for another tool's method. */
  train?(data: WordCounts, options: TrainingOptions): Promise<Trained<Model>>;
  /** What a stored model must look like. Zod is handed in, so that workers need not load it. */
  schema(z: Zod): ZodType<Model>;
  load(model: Model, spelling: Spelling): Segmenter;
  /** A segmenter that has `rank`, and may use morphs that the model lacks if `smoothing` is above zero. */
  loadRanking?(model: Model, spelling: Spelling, smoothing: number): Segmenter;
  /** The lexicon, for a method that can `continue`. */
  morphsOf?(model: Model): string[];
  piecesOf?(model: Model): Pieces | undefined;
}

/** Words of more letters than this are left out of training, though they are split like any other. */
export const LONGEST_TRAINING_WORD = 100;

/** A method of ours, for others to build on. */
export interface OwnMethod<Model> extends Method<Model> {
  train(data: WordCounts, options: TrainingOptions): Promise<Trained<Model>>;
}

export type Zod = typeof z;

/** Rows of a morph and `numbers` that pass `valid`. One plain loop checks them many times faster than a schema for each. */
export function morphRowsSchema<Row>(
  z: Zod,
  width: number,
  valid: (...numbers: number[]) => boolean,
): ZodType<Row[]> {
  const isRow = (row: unknown): boolean =>
    Array.isArray(row) &&
    row.length === width + 1 &&
    row.every((cell, at) =>
      at === 0 ? typeof cell === "string" && /^\S+$/.test(cell) : Number.isFinite(cell),
    ) &&
    valid(...(row.slice(1) as number[]));
  return z.custom<Row[]>(
    (rows) => Array.isArray(rows) && rows.every(isRow),
    "a row is not a morph with its numbers",
  );
}

export function morphCountsSchema(z: Zod): ZodType<[morph: string, count: number][]> {
  return morphRowsSchema(z, 1, (count) => count > 0);
}
