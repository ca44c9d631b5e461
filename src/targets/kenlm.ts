import { STOCK_MAX_ORDER } from "../kenlm/header.js";
import { lexiconLines } from "../lexicon/files.js";
import { MARKERS } from "../markers/styles.js";
import type { Target } from "./target.js";

export const kenlm: Target = {
  markers: MARKERS,
  order: STOCK_MAX_ORDER,
  files: ({ lexicon }) => ({ "lexicon.txt": lexiconLines(lexicon) }),
  next: () => "build_binary lm.arpa lm.bin",
};
