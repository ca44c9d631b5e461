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
