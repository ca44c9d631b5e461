/** The targets' names, and what each recognizer's ARPA reader insists on. */

export const KENLM_MAX_ORDER = 6;

export const TARGETS = ["kenlm", "kaldi", "pocketsphinx", "flashlight", "pyctcdecode"] as const;
export type TargetName = (typeof TARGETS)[number];

/** What a recognizer's ARPA reader insists on. */
export interface Limits {
  maxOrder: number;
  /** Whether it reads through KenLM, which needs order 2 or more, tabs, and no preamble. */
  usesKenlm: boolean;
  maxNgramsPerOrder?: number;
  /** Whether it compiles the model to an FST, where a back-off arc may be taken at any time. */
  usesGraph?: boolean;
}

const KENLM: Limits = { maxOrder: KENLM_MAX_ORDER, usesKenlm: true };

export const LIMITS: Record<TargetName, Limits> = {
  kenlm: KENLM,
  kaldi: { maxOrder: Infinity, usesKenlm: false, usesGraph: true },
  pocketsphinx: { maxOrder: 5, usesKenlm: false, maxNgramsPerOrder: 2 ** 25 - 1 },
  flashlight: KENLM,
  pyctcdecode: KENLM,
};
