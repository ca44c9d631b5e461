/** Rules for a language that has none of its own, from what CLDR knows of it. */
import { cldrRules } from "./cldr.js";
import { NumberRules } from "./number-rules.js";
import { type Speech, speechSchema } from "./schema.js";

const UNITS = {
  "%": "percent",
  km: "kilometer",
  m: "meter",
  cm: "centimeter",
  mm: "millimeter",
  kg: "kilogram",
  "km/h": "kilometer-per-hour",
  "°C": "celsius",
};
const CURRENCIES = { "€": "EUR", $: "USD", "£": "GBP" };

/** Nothing if CLDR cannot count in it. The words are looked up now and stored, so a later Node changes no token. */
export function speechOfLanguage(locale: string): Speech | undefined {
  const texts = cldrRules(locale);
  if (texts.length === 0) return undefined;
  const isKnown = Intl.NumberFormat.supportedLocalesOf(locale).length > 0;
  const partsOf = (number: number, options?: Intl.NumberFormatOptions): Intl.NumberFormatPart[] =>
    new Intl.NumberFormat(isKnown ? locale : "en", {
      numberingSystem: "latn",
      maximumFractionDigits: 1,
      minimumFractionDigits: 0,
      ...options,
    }).formatToParts(number);
  const hasComma = partsOf(0.5).some(({ type, value }) => type === "decimal" && value === ",");
  const group = hasComma ? "[. ']" : "[, '٬]";

  /** What stands before and after the number, for one and for several. Some languages say "one metre" in one word. */
  const wordsAround = (options: Intl.NumberFormatOptions): string[][] =>
    [1, 25].map((number) => {
      const text = partsOf(number, options)
        .map(({ type, value }) => (type === "integer" ? "|" : value))
        .join("");
      return (text.includes("|") ? text : `|${text}`).split("|").map((words) => words.trim());
    });
  const units = [
    ...Object.entries(UNITS).map(
      ([sign, unit]) => [sign, wordsAround({ style: "unit", unit, unitDisplay: "long" })] as const,
    ),
    ...Object.entries(CURRENCIES).map(
      ([sign, currency]) =>
        [sign, wordsAround({ style: "currency", currency, currencyDisplay: "name" })] as const,
    ),
  ].filter(([sign, forms]) => isKnown && !forms.flat().includes(sign) && /\p{L}/u.test(forms.join()));
  const tableOf = (side: number): Record<string, string> =>
    Object.fromEntries(units.map(([sign, forms]) => [sign, forms.map((form) => form[side]).join("|")]));

  return speechSchema.parse({
    numbers: locale,
    evensOut: true,
    terms: { number: "\\d+(?:[.,٫]\\d+)?" },
    tables: { before: tableOf(0), after: tableOf(1) },
    cues: ["{after}"],
    rules: [
      [`(?<!\\d[.,])(?<n>[1-9]\\d{0,2}(?:(?:,\\d\\d)+,\\d{3}|(?:${group}\\d{3})+))`, "{n|value}"],
      ["(?<=^|[^\\d] |\\()[-−](?=\\d)", `${new NumberRules(texts, locale).minus} `],
      ["(?<!\\d ?)(?<u>[%€$£]) ?{n:number}", "{n} {u}"],
      // Lithuanian's "1990 m." is a year.
      ["(?!(?:1\\d|20)\\d\\d ?m\\.){n:number} ?{u:after}", " {u|before.{n|many}} {n} {u|after.{n|many}} "],
      ["(?<!\\d[.,]){n:number}(?![.,]\\d)", " {n|numbering} "],
    ],
  });
}
