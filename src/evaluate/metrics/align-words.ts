import { type AlignedPair, align } from "../../base/math/edits.js";
import { Numbering } from "../../base/math/numbering.js";
import { type Item, isPlain } from "../../recognize/transcripts/notation.js";
import { alignAsSclite } from "./sclite-alignment.js";

/** `equal` finds the fewest errors. `sclite` takes a substitution for 4, and a deletion or an insertion for 3. */
export type Costs = "equal" | "sclite";

/** It stands for a word that somebody could not write down, so it is never right. */
export function isUnknownWord(word: string): boolean {
  return word.length === 5 && /^(<unk>|\[unk\])$/i.test(word);
}

/** Alternatives and optional words are sclite's notation, and always get its costs. */
export function alignWords(reference: Item[], hypothesis: Item[], costs: Costs): AlignedPair[] {
  const ids = new Numbering();
  let unknowns = 0;
  const idOf = (word: string): number => (isUnknownWord(word) ? -++unknowns : ids.of(word));
  if (costs === "sclite" || !isPlain(reference) || !isPlain(hypothesis))
    return alignAsSclite(reference, hypothesis, idOf);
  let [i, j] = [0, 0];
  return align(reference.map(idOf), hypothesis.map(idOf)).map((edit) => ({
    edit,
    reference: edit === "I" ? "" : reference[i++],
    hypothesis: edit === "D" ? "" : hypothesis[j++],
  }));
}
