import { inputError, quote } from "../../base/errors.js";
import type { Profile } from "./profile.js";

/** Replaces each number in a text by its words. */
export type NumberSpeller = (text: string) => string;

/** Longer numbers, and those that start with a zero, are codes: they are read digit by digit. */
const LONGEST_CARDINAL = 12;

export async function loadNumberSpeller({ digits, name }: Profile): Promise<NumberSpeller | undefined> {
  if (digits.rule !== "spell") return undefined;
  const { toCardinal } = (await import(`n2words/${digits.language}`).catch(() => {
    throw inputError(
      "unsupported",
      `the profile ${quote(name)} spells numbers in ${digits.language}, which n2words lacks`,
      'Name one of its languages, or set the rule for digits to "keep" or "unknown"',
    );
  })) as { toCardinal: (number: string) => string };
  const corrections = digits.corrections.map(([source, words]) => [new RegExp(source, "gu"), words] as const);
  const [point, group] = digits.decimalSeparator === "," ? [",", "\\."] : ["\\.", ","];
  const number = new RegExp(
    `([1-9]\\d{0,2}(?:${group}\\d{3})+(?!\\d)|\\d+)(?:${point}(\\d{1,6})(?!\\d))?`,
    "g",
  );

  const spell = (whole: string, fraction?: string): string => {
    if (whole.length > LONGEST_CARDINAL || /^0\d/.test(whole)) {
      return [...whole, ...(fraction ?? "")].map((digit) => toCardinal(digit)).join(" ");
    }
    const words = toCardinal(fraction === undefined ? whole : `${whole}.${fraction}`);
    return corrections.reduce((text, [wrong, right]) => text.replace(wrong, right), words);
  };
  // An ending stays on the number's last word ("5:n", "1990'da"); a range ("5-6") falls apart.
  return (text) =>
    text
      .replace(/(?<=\d)[-:'](?=\d)|(?<=\d)(?=\p{L})|(?<=\p{L})(?=\d)/gu, " ")
      .replace(number, (_, whole: string, fraction?: string) => spell(whole.replace(/\D/g, ""), fraction));
}
