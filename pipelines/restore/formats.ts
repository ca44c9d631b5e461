/** The formats of a recognizer's words that `restore` reads, and the others that it writes. */
import { TIMED_FORMATS } from "../../src/recognize/transcripts/write.js";

export const SPOKEN_FORMATS = ["text", "kaldi", "trn", "ctm"] as const;
export type SpokenFormat = (typeof SPOKEN_FORMATS)[number];
export const RESTORED_FORMATS = ["text", ...TIMED_FORMATS] as const;
export type RestoredFormat = (typeof RESTORED_FORMATS)[number];
