/** Reads a spelled number back to its value, by the rules that spell it. */
import { entryOf } from "../../base/math/arrays.js";
import { memoize } from "../../base/memoize.js";
import { isSubstitution, type NumberRules, type Part, type RuleSet } from "./number-rules.js";

/** A number at the start of some words. */
export interface SpelledNumber {
  value: number;
  /** The first of the rule sets that spell it so. */
  set: string;
  /** How many of the words it takes. */
  length: number;
  /** What its last word has after it: an ending, or the rest of a compound. */
  tail: string;
}

/** A value, and where its spelling ends. */
type Reading = [value: number, end: number];

const LIMIT = 1e15;
const MOST_WORDS = 24;
/** A stem of this many letters may change its last one before an ending, as in `ninety`, `nineties`. */
const CHANGING_STEM = 4;
const GAPS = /[\s\p{Pd},]+/gu;

/** Spaces and hyphens are passed over, as recognizers do not agree on them. */
const closedUp = (text: string): string => text.replace(GAPS, "").toLowerCase();
const stemOf = (text: string): string => (text.length < CHANGING_STEM ? text : text.slice(0, -1));

export class NumberParser {
  /** The starts of the words that the rules write, by their first two letters. */
  private readonly stems = new Map<string, string[]>();
  private readonly words = new Set<string>();
  private readonly decimalWords = new Set<string>();
  private readonly openings = new Map<RuleSet, string[]>();
  private readonly textsOfPart = new Map<Part, string[]>();
  private readonly sets: [name: string, set: RuleSet][];

  constructor(private readonly rules: NumberRules) {
    this.sets = rules.names.map((name) => [name, rules.setNamed(name)]);
    const seen = new Set<RuleSet>(this.sets.map(([, set]) => set));
    const wordsOf = (part: Part): string[] => textsOf(part).flatMap((text) => text.toLowerCase().split(GAPS));
    for (const set of seen) {
      for (const word of set.fraction?.flatMap(wordsOf) ?? []) this.decimalWords.add(word);
      for (const part of set.rules.flatMap(({ parts, evenParts }) => [...parts, ...evenParts])) {
        for (const word of wordsOf(part)) this.words.add(word);
        if (isSubstitution(part) && part.by.startsWith("%")) seen.add(rules.setNamed(part.by));
      }
    }
    for (const stem of new Set(Array.from(this.words, stemOf)))
      if (stem.length > 1) entryOf(this.stems, stem.slice(0, 2), () => []).push(stem);
  }

  isWordOfRules(word: string): boolean {
    return this.words.has(word);
  }

  isDecimalWord(word: string): boolean {
    return word !== "" && this.decimalWords.has(word);
  }

  /** Such as "hundred", which needs another number before it in some languages. */
  isMultiplier(word: string): boolean {
    if (!this.words.has(word)) return false;
    const [one, two] = [1, 2].map((value) => this.rules.digits(String(value)));
    return [[word], [one, word], [two, word]].some((words) => {
      const found = this.parse(words, 0);
      return found?.length === words.length && found.value >= 100;
    });
  }

  /** The longest number that starts with `words[start]` and ends before `end`. */
  parse(words: readonly string[], start: number, end = words.length): SpelledNumber | undefined {
    let last = start;
    while (last < end && last - start < MOST_WORDS && this.mayBeInNumber(words[last])) last++;
    return (last > start && this.longestIn(words.slice(start, last).join(" "))) || undefined;
  }

  private mayBeInNumber(word: string): boolean {
    return this.stems.get(word.slice(0, 2))?.some((stem) => word.startsWith(stem)) === true;
  }

  private readonly longestIn = memoize((phrase): SpelledNumber | false => {
    const words = phrase.split(" ");
    const text = closedUp(phrase);
    let [sum, best, longest] = [0, undefined as SpelledNumber | undefined, 0];
    const wordEnds = words.map((word) => (sum += closedUp(word).length));
    const known = new Map<RuleSet, Map<string, Reading[]>>();
    for (const [name, set] of this.sets)
      for (const [value, end] of this.readings(set, text, 0, LIMIT, known)) {
        if (end === 0 || end < longest) continue;
        const length = wordEnds.findIndex((wordEnd) => wordEnd >= end) + 1;
        const spelled = this.rules.spell(name, value).toLowerCase().replace(GAPS, " ").trim();
        const heard = words.slice(0, length).join(" ");
        const tail = closedUp(spelled) === closedUp(heard) ? "" : tailAfter(spelled, heard);
        // At one length, a stem that is whole beats one that has changed.
        const isBetter = end > longest || (tail !== undefined && tail.length < best!.tail.length);
        if (tail !== undefined && isBetter) [best, longest] = [{ value, set: name, length, tail }, end];
      }
    return best ?? false;
  });

  /** All that `set` may have written from `at` on, for a value under `limit`. Spelling it again tells which are right. */
  private readings(
    set: RuleSet,
    text: string,
    at: number,
    limit: number,
    known: Map<RuleSet, Map<string, Reading[]>>,
  ): Reading[] {
    if (!this.openingsOf(set).some((opening) => text.startsWith(opening, at))) return [];
    const [earlier, key] = [entryOf(known, set, () => new Map()), `${at} ${limit}`];
    if (earlier.has(key)) return earlier.get(key)!;
    const found = new Map<string, Reading>();
    earlier.set(key, []);
    set.rules.forEach(({ base, divisor, parts, evenParts }, index) => {
      if (base >= limit) return;
      const next = Math.min(set.rules[index + 1]?.base ?? LIMIT, limit);
      const follow = (rest: Part[], from: number, value: number): void => {
        const [part] = rest;
        if (part === undefined) {
          if (value >= base && value < next) found.set(`${value} ${from}`, [value, from]);
        } else if (!isSubstitution(part)) {
          for (const own of this.closedTextsOf(part))
            if (text.startsWith(stemOf(own), from) && from + own.length <= text.length)
              follow(rest.slice(1), from + own.length, value);
        } else if (part.by === "" || part.by.startsWith("%")) {
          const inner = part.by ? this.rules.setNamed(part.by) : set;
          const bound = { "<": Math.ceil(next / divisor), ">": divisor, "=": next }[part.kind];
          for (const [number, end] of this.readings(inner, text, from, bound, known)) {
            const remainder = value % divisor;
            const whole = { "<": number * divisor + remainder, ">": value - remainder + number, "=": number };
            follow(rest.slice(1), end, whole[part.kind]);
          }
        }
      };
      for (const own of new Set([parts, evenParts])) follow(own, at, base);
    });
    earlier.set(key, [...found.values()]);
    return earlier.get(key)!;
  }

  /** Whatever a set writes starts with one of these. Most sets can be ruled out by them. */
  private openingsOf(set: RuleSet): string[] {
    return entryOf(this.openings, set, () => {
      const [openings, reached] = [new Set<string>(), new Set([set])];
      for (const { rules } of reached)
        for (const parts of rules.flatMap(({ parts, evenParts }) => [parts, evenParts])) {
          const first = parts.find((part) => isSubstitution(part) || this.closedTextsOf(part).some(Boolean));
          if (first === undefined) openings.add("");
          else if (!isSubstitution(first))
            for (const text of this.closedTextsOf(first)) openings.add(stemOf(text));
          else if (first.by.startsWith("%")) reached.add(this.rules.setNamed(first.by));
        }
      return [...openings];
    });
  }

  private closedTextsOf(part: Part): string[] {
    return entryOf(this.textsOfPart, part, () => textsOf(part).map(closedUp));
  }
}

function textsOf(part: Part): string[] {
  return typeof part === "string" ? [part] : isSubstitution(part) ? [] : Object.values(part.forms);
}

/** The rest of `heard` after the number `spelled`, which must have the same spaces. */
function tailAfter(spelled: string, heard: string): string | undefined {
  const spaced = heard.replace(/\p{Pd}/gu, " ");
  const hasChanged =
    heard.length > spelled.length && spaced.startsWith(stemOf(spelled)) && spaced[spelled.length - 1] !== " ";
  return spaced.startsWith(spelled) || hasChanged
    ? heard.slice(spelled.length).replace(/^[\p{Pd}']/u, "")
    : undefined;
}
