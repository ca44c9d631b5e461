/** The patterns of a profile's rules: regular expressions, in which `{term}` stands for a term and `{name:term}` captures one. */
import { literalPattern } from "../symbols.js";
import type { Speech } from "./schema.js";

/** Those that are the same in every language. */
const TERMS: Record<string, string> = {
  int: "\\d+",
  day: "0?[1-9]|[12]\\d|3[01]",
  month: "0?[1-9]|1[0-2]",
  year: "1\\d{3}|20\\d\\d",
  hour: "[01]?\\d|2[0-4]",
  minute: "[0-5]\\d",
  roman: "(?=[IVXL])(?:XL|L?X{0,3})(?:IX|IV|V?I{0,3})(?<=[IVXL])",
  dash: "[-‐‑‒–—−]",
  letters: "\\p{L}+",
  name: "\\p{Lu}\\p{Ll}+",
  lower: "\\p{Ll}+",
};

const REFERENCE = /(?<!\\[pPu])\{(?:([A-Za-z]\w*):)?([A-Za-z]\w*)\}/g;
const DEEPEST = 20;
const INSIDE = "(?<=\\d)\\d|(?<=\\p{L})\\p{L}";
const IS_INSIDE = new RegExp(INSIDE, "uy");

/** No match may end between two digits or two letters. Nor may it start there, which is faster to ask afterwards. */
export function rulePattern(source: string, speech: Speech): RegExp {
  return new RegExp(`(?:${expand(source, speech)})(?!${INSIDE})`, "gu");
}

export function plainPattern(source: string, speech: Speech): RegExp {
  return new RegExp(expand(source, speech), "u");
}

export function isInside(text: string, at: number): boolean {
  IS_INSIDE.lastIndex = at;
  return IS_INSIDE.test(text);
}

/** For a whole word, with any punctuation around it. */
export function wordPattern(sources: string[], speech: Speech): RegExp {
  const all = sources.map((source) => expand(source, speech)).join("|") || "(?!)";
  return new RegExp(`^\\p{P}*(?:${all})\\p{P}*$`, "u");
}

function expand(source: string, speech: Speech, depth = 0): string {
  if (depth > DEEPEST) throw new RangeError("the terms go round in a circle");
  return source.replace(REFERENCE, (_, group: string | undefined, term: string) => {
    const terms = [speech.terms, TERMS].find((terms) => Object.hasOwn(terms, term));
    if (!terms && !Object.hasOwn(speech.tables, term))
      throw new RangeError(`there is no term or table ${term}`);
    const inner = terms
      ? expand(terms[term], speech, depth + 1)
      : keysPattern(Object.keys(speech.tables[term]));
    return `(?${group ? `<${group}>` : ":"}${inner})`;
  });
}

/** The longest key wins. One of several small letters also stands for its capitals. */
function keysPattern(keys: string[]): string {
  const patternOf = (key: string): string => {
    const literal = literalPattern(key);
    if (key !== key.toLowerCase() || !/\p{L}{2}/u.test(key)) return literal;
    return literal.replace(/\p{Ll}/gu, (letter) => `[${letter}${letter.toUpperCase()}]`);
  };
  return (
    keys
      .toSorted((a, b) => b.length - a.length)
      .map(patternOf)
      .join("|") || "(?!)"
  );
}
