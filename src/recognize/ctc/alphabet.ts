import { spell } from "../../lm/prefix/characters.js";
import { type CaseFolding, casesOf, fold } from "../../lm/prefix/folding.js";

/** The label of the columns that spell nothing, and that of those that only separate words. */
export const [BLANK, SEPARATOR] = [0, 1];

export interface Alphabet {
  /** Each column's label. */
  labelOf: Int32Array;
  /** By label: what it writes, cut at the edges of words. */
  parts: string[][];
  /** By label: what the language model reads. */
  spellings: number[][];
}

/** Labels in both cases write their own. Those in one case write the language model's. */
export function alphabetOf(columns: string[], folding: CaseFolding, modelLetters: Set<number>): Alphabet {
  const keepsCase = casesOf(columns) === "both";
  const [parts, spellings] = [
    [[""], ["", ""]],
    [[], spell(" ")],
  ];
  const labelOf = Int32Array.from(columns, (column) => {
    // A careless lower-casing of `İ` leaves its dot behind as a label.
    const folded = fold(column, folding).replaceAll("\u0307", modelLetters.has(0x307) ? "$&" : "");
    if (folded.trim() === "") return folded ? SEPARATOR : BLANK;
    parts.push((keepsCase ? column : folded).split(" "));
    return spellings.push(spell(folded)) - 1;
  });
  return { labelOf, parts, spellings };
}
