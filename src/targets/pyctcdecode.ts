import { isFiller } from "../lexicon/lexicon.js";
import { kenlm } from "./kenlm.js";
import type { Target } from "./target.js";

export const pyctcdecode: Target = {
  // A whole word has no mark in this style.
  markers: ["right"],
  order: 5,
  method: {
    name: "words",
    because:
      "pyctcdecode asks the language model only at the end of each word, so it cannot use morphs and gets a word model",
  },
  files: (bundle) => ({
    ...kenlm.files(bundle),
    "unigrams.txt": [...bundle.lexicon].filter(([, variants]) => !isFiller(variants)).map(([word]) => word),
  }),
  next: () => 'build_ctcdecoder(labels, "lm.arpa", open("unigrams.txt", encoding="utf-8").read().split())',
};
