import { lexiconLines } from "../lexicon/files.js";
import { MARKERS } from "../markers/styles.js";
import { KENLM_MAX_ORDER } from "./limits.js";
import type { Target } from "./target.js";

export const kenlm: Target = {
  markers: MARKERS,
  order: KENLM_MAX_ORDER,
  files: ({ lexicon }) => ({ "lexicon.txt": lexiconLines(lexicon) }),
  next: () => "build_binary lm.arpa lm.bin",
};
