import { certain } from "../pronunciations/lexicon.js";
import type { Target } from "./target.js";

/** What the recognizers share whose units are the acoustic model's own pieces. Each piece stands for itself. */
export const OF_PIECES: Pick<Target, "markers" | "speller" | "files"> = {
  markers: ["spm"],
  speller:
    () =>
    ({ unit }) =>
      certain([unit]),
  files: ({ lexicon }) => ({ "lexicon.txt": Array.from(lexicon.keys(), (unit) => `${unit} ${unit}`) }),
};
