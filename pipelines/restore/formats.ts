/** The formats of a recognizer's words that `restore` reads. */
export const SPOKEN_FORMATS = ["text", "kaldi", "trn", "ctm"] as const;
export type SpokenFormat = (typeof SPOKEN_FORMATS)[number];
