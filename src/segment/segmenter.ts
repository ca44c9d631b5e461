import type { ZodType, z } from "zod";
import type { Control } from "../io/control.js";
import type { Spelling } from "../text/spelling.js";

/** What every method gives: a way to split a normalized word. */
export interface Segmenter {
  /** Morphs that spell `word` exactly, cut only between its letters. */
  split(word: string): string[];
  /**
   * From now on, uses each morph only in the places (see `places.ts`) that `placesOf` allows.
   * A segmenter without this has its other morphs split further afterwards.
   */
  confine?(placesOf: (morph: string) => number): void;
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

export interface Trained<Model> {
  /** JSON for the segmenter file. */
  model: Model;
  /** What the method minimizes, in nats. */
  cost?: number;
  epochs?: number;
}

/** A way to segment. Each lives in a folder of its own, and has one line in `methods.ts`. */
export interface Method<Model = unknown> {
  /**
   * `open`: it has a lexicon of morphs, and spells any word with them. `closed`: other words become `<unk>`.
   * `unbounded`: it may cut a word into anything, so its morphs are listed and limited only when a build needs that.
   */
  vocabulary: "open" | "closed" | "unbounded";
  train(data: WordCounts, options: TrainingOptions): Promise<Trained<Model>>;
  /** What a stored model must look like. Zod is handed in, so that workers need not load it. */
  schema(z: Zod): ZodType<Model>;
  load(model: Model, spelling: Spelling): Segmenter | Promise<Segmenter>;
}

/** Words of more letters than this are left out of training, though they are split like any other. */
export const LONGEST_TRAINING_WORD = 100;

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
      at === 0 ? typeof cell === "string" && /^\S+$/.test(cell) : typeof cell === "number",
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
