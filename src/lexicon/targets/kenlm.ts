import { STOCK_MAX_ORDER } from "../../lm/formats/kenlm/header.js";
import { MARKERS } from "../../morphs/markers/styles.js";
import { lexiconLines } from "../pronunciations/files.js";
import type { Target } from "./target.js";

export const kenlm: Target = {
  markers: MARKERS,
  order: STOCK_MAX_ORDER,
  files: ({ lexicon }) => ({ "lexicon.txt": lexiconLines(lexicon) }),
  next: ({ isBinary }) =>
    isBinary ? "morphlm segment -m . TEXT | query lm.bin" : "build_binary lm.arpa lm.bin",
};
