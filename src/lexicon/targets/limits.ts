/** The targets' names, and what each recognizer's ARPA reader insists on. */
import { STOCK_MAX_ORDER } from "../../lm/formats/kenlm/header.js";

/** The units that flashlight keeps for one spelling. */
export const MOST_HOMOPHONES = 6;
/** NeMo writes the id N as the character with this code plus N. */
export const NEMO_FIRST_CODE = 100;
/** It has the id 0, which is the empty label of an FST. */
export const ICEFALL_BLANK = /^<blk>$/;

export const TARGETS = [
  "kenlm",
  "kaldi",
  "pocketsphinx",
  "flashlight",
  "pyctcdecode",
  "nemo",
  "icefall",
] as const;
export type TargetName = (typeof TARGETS)[number];

/** What a recognizer's ARPA reader insists on. */
export interface Limits {
  maxOrder: number;
  /** Whether it reads through KenLM or as strictly, which needs order 2 or more, tabs, and no preamble. */
  usesKenlm: boolean;
  maxNgramsPerOrder?: number;
  /** Whether it compiles the model to an FST, where a back-off arc may be taken at any time. */
  usesGraph?: boolean;
}

const KENLM: Limits = { maxOrder: STOCK_MAX_ORDER, usesKenlm: true };

export const LIMITS: Record<TargetName, Limits> = {
  kenlm: KENLM,
  kaldi: { maxOrder: Infinity, usesKenlm: false, usesGraph: true },
  pocketsphinx: { maxOrder: 5, usesKenlm: false, maxNgramsPerOrder: 2 ** 25 - 1 },
  flashlight: KENLM,
  pyctcdecode: KENLM,
  nemo: { maxOrder: Infinity, usesKenlm: true },
  icefall: { maxOrder: Infinity, usesKenlm: false, usesGraph: true },
};
