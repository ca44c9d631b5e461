/** Brings a CTC model's labels and a language model's units to one spelling. */

/** Plain data, so that threads can share it. */
export interface LabelFolding {
  /** The case that both are compared and written in. */
  casing: "lower" | "upper" | "keep";
  locale?: string;
  /** Whether accents are letters of their own, as they are where a label is one. */
  decomposes: boolean;
}

/** In a spelling, the edge of a word. The rest are code points. */
export const WORD_EDGE = 32;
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

/** A model in one case keeps it. One in both keeps them only if the labels have both too. */
export function chooseFolding(morphs: string[], columns: string[], locale?: string): LabelFolding {
  const [model, labels] = [casesOf(morphs), casesOf(columns)];
  const casing = model !== "both" ? model : labels === "both" ? "keep" : "lower";
  // A model file names no language, but a dotless i tells how `I` is lower-cased.
  locale ??=
    morphs.some((morph) => /[ıİ]/.test(morph)) && columns.some((text) => /[ıİ]/.test(text))
      ? "tr"
      : undefined;
  return { casing, locale, decomposes: columns.some((text) => /^ ?\p{M}/u.test(text)) };
}

/** A few tags in the other case do not count. */
function casesOf(texts: string[]): "lower" | "upper" | "both" {
  let [lower, upper] = [0, 0];
  for (const text of texts) {
    if (/\p{Ll}/u.test(text)) lower++;
    if (/\p{Lu}/u.test(text)) upper++;
  }
  return upper <= lower / 50 ? "lower" : lower <= upper / 50 ? "upper" : "both";
}

export function fold(text: string, { casing, locale, decomposes }: LabelFolding): string {
  const cased =
    casing === "keep"
      ? text
      : casing === "upper"
        ? text.toLocaleUpperCase(locale ?? "en")
        : locale
          ? text.toLocaleLowerCase(locale)
          : text.toLowerCase();
  return cased.normalize(decomposes ? "NFD" : "NFC").replaceAll("’", "'");
}

export function spell(text: string): number[] {
  return Array.from(text, (letter) => letter.codePointAt(0)!);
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
