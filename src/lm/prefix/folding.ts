/** Brings a recognizer's text and a language model's units to one case and one form of accents. */

/** Plain data, so that threads can share it. */
export interface CaseFolding {
  /** The case that both are compared in. */
  casing: "lower" | "upper" | "keep";
  locale?: string;
  /** Whether accents are letters of their own, as they are where a label is one. */
  decomposes: boolean;
}

/** A model in one case keeps it. One in both keeps them only if the labels have both too. */
export function chooseFolding(morphs: string[], columns: readonly string[], locale?: string): CaseFolding {
  const [model, labels] = [casesOf(morphs.length > 0 ? morphs : columns), casesOf(columns)];
  const casing = model !== "both" ? model : labels === "both" ? "keep" : "lower";
  // A model file names no language, but a dotless i tells how `I` is lower-cased.
  locale ??=
    morphs.some((morph) => /[ıİ]/.test(morph)) && columns.some((text) => /[ıİ]/.test(text))
      ? "tr"
      : undefined;
  return { casing, locale, decomposes: columns.some((text) => /^ ?\p{M}/u.test(text)) };
}

/** A few tags in the other case do not count. */
export function casesOf(texts: readonly string[]): "lower" | "upper" | "both" {
  let [lower, upper] = [0, 0];
  for (const text of texts) {
    if (/\p{Ll}/u.test(text)) lower++;
    if (/\p{Lu}/u.test(text)) upper++;
  }
  return upper <= lower / 50 ? "lower" : lower <= upper / 50 ? "upper" : "both";
}

export function fold(text: string, { casing, locale, decomposes }: CaseFolding): string {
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
