import { fold, type LabelFolding } from "../../lm/prefix/folding.js";

/** The label of the columns that spell nothing, and that of those that only part words. */
export const [BLANK, SEPARATOR] = [0, 1];

export interface Alphabet {
  /** Each column's label. */
  labelOf: Int32Array;
  /** By label. */
  texts: string[];
  /** The punctuation that the language model has none of, and that is left out. */
  dropped: string[];
}

/** Punctuation that no unit has is treated as normalizing treats it: a dash separates words, and the rest goes. */
export function alphabetOf(columns: string[], folding: LabelFolding, modelLetters: Set<number>): Alphabet {
  const dropped = new Set<string>();
  const texts = ["", " "];
  const labelOf = Int32Array.from(columns, (column) => {
    const text = fold(column, folding).replace(/\p{P}|\u0307/gu, (mark) => {
      if (modelLetters.has(mark.codePointAt(0)!)) return mark;
      // A careless lower-casing of `İ` leaves its dot behind as a label.
      if (mark !== "\u0307") dropped.add(mark);
      return /\p{Pd}/u.test(mark) ? " " : "";
    });
    return text.trim() ? texts.push(text) - 1 : text ? SEPARATOR : BLANK;
  });
  return { labelOf, texts, dropped: [...dropped] };
}
