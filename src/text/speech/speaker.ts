/** Reads a phrase aloud by a profile's rules. */
import { inputError, quote } from "../../base/errors.js";
import { memoize } from "../../base/memoize.js";
import { cldrRules } from "./cldr.js";
import { NumberRules } from "./number-rules.js";
import { isInside, plainPattern, rulePattern, wordPattern } from "./patterns.js";
import type { Speech } from "./schema.js";
import { type Template, Templates, ruleSetName } from "./templates.js";

/** All that the rules learn of a neighbour that is no cue. */
export interface Neighbour {
  shape: "other" | "lower" | "name";
  /** The place of its pattern among the profile's `cases`, or -1. */
  case: number;
}

export const NO_NEIGHBOUR: Neighbour = { shape: "other", case: -1 };

/** What the rules see in a neighbour's place: letters that no rule will mean. Patterns run much faster on Latin-1. */
const STAND_INS = { other: "", lower: "ÿþ", name: "Þÿþ" };
const PASSED = -2;
const DEFAULT_CASE = "nominative";
/** How many words ahead the one that gives a number its case may stand. */
const CASE_REACH = 5;
/** A comma separates a number from what follows, unless that is a number too. */
const NEXT_WORD = /(?:,(?= +\d))? +([^ ]+)/y;

interface Rule {
  pattern: RegExp;
  template: Template;
}

export class Speaker {
  readonly numbers: NumberRules;
  private readonly groups: { gate?: RegExp; rules: Rule[] }[];
  private readonly cue: RegExp;
  private readonly closer: RegExp;
  private readonly passed: RegExp;
  private readonly cases: { word: RegExp; next?: RegExp }[];
  private readonly spellPlainly: (digits: string) => string | undefined;

  constructor(
    private readonly speech: Speech,
    /** Of the profile, for messages. */
    private readonly name: string,
  ) {
    const own = Object.entries(speech.ruleSets).map(
      ([set, rules]) => `${ruleSetName(set)}: ${rules.replaceAll(/%(?=[a-z])/g, ruleSetName(""))}`,
    );
    const texts = [...cldrRules(speech.numbers), ...own];
    if (texts.length === own.length && !("numbering" in speech.ruleSets))
      throw inputError(
        "unsupported",
        `the profile ${quote(name)} spells numbers in ${quote(speech.numbers)}, for which CLDR has no rules`,
        'Name another language in "numbers", or write the set "numbering" in "ruleSets"',
      );
    this.numbers = new NumberRules(texts, speech.numbers);
    const templates = new Templates(speech.tables, this.numbers);
    this.spellPlainly = this.explained("numbers", () => templates.filterNamed("numbering"));
    this.cue = this.explained("cues", () => wordPattern(speech.cues, speech));
    this.closer = this.explained("closers", () => wordPattern(speech.closers, speech));
    this.passed = this.explained("passed", () =>
      wordPattern(["\\P{L}*\\d\\P{L}*", speech.passed ?? "(?!)"], speech),
    );
    this.cases = speech.cases.map(([word, , next]) =>
      this.explained(word, () => ({
        word: wordPattern([word], speech),
        next: next === undefined ? undefined : wordPattern([next], speech),
      })),
    );
    const compile = ([written, spoken]: [string, string]): Rule =>
      this.explained(written, () => {
        const pattern = rulePattern(written, speech);
        const names = Array.from(pattern.source.matchAll(/\(\?<(\w+)>/g), ([, group]) => group);
        return { pattern, template: templates.compile(spoken, ["case", ...names]) };
      });
    this.groups = speech.rules.map((group) =>
      Array.isArray(group)
        ? { rules: [compile(group)] }
        : {
            gate: this.explained(group.if, () => plainPattern(group.if, speech)),
            rules: group.rules.map(compile),
          },
    );
  }

  /** Whether a word beside a phrase belongs to it. */
  isCue(word: string): boolean {
    return this.cue.test(word);
  }

  isCloser(word: string): boolean {
    return this.closer.test(word);
  }

  neighbourOf(word: string): Neighbour {
    const shape = /^\p{Ll}/u.test(word) ? "lower" : /^\p{Lu}\p{Ll}/u.test(word) ? "name" : "other";
    return { shape, case: this.caseOf(word) };
  }

  /** The place among the profile's `cases` of the first that fits, or -1. */
  caseOf(word: string, next?: string): number {
    return this.cases.findIndex(
      (row) => (!row.next || (next !== undefined && row.next.test(next))) && row.word.test(word),
    );
  }

  /** Whether the word after this one may change its case. */
  hasOpenCase(word: string): boolean {
    return this.cases.some((row) => row.next && row.word.test(word));
  }

  /** Each rule rewrites the whole phrase in turn. The digits that are left then are spelled plainly. */
  speak(phrase: string, before = NO_NEIGHBOUR, after = NO_NEIGHBOUR): string {
    const [opening, closing] = [STAND_INS[before.shape], STAND_INS[after.shape]];
    let text = `${opening && `${opening} `}${plainForm(phrase)}${closing && ` ${closing}`}`;
    return this.explained(phrase, () => {
      for (const { gate, rules } of this.groups)
        if (!gate || gate.test(text)) for (const rule of rules) text = this.apply(rule, text, after);
      const spoken = text.replace(/\d+/g, (digits) => ` ${this.spellPlainly(digits)} `);
      return spoken
        .slice(opening.length, spoken.length - closing.length)
        .replace(/  +/g, " ")
        .trim();
    });
  }

  private apply({ pattern, template }: Rule, text: string, after: Neighbour): string {
    let match = pattern.exec(text);
    if (!match) return text;
    let result = "";
    let copied = 0;
    for (; match; match = pattern.exec(text)) {
      const { groups, index } = match;
      const end = pattern.lastIndex;
      const startsInside = isInside(text, index);
      if (end === index || startsInside) pattern.lastIndex = index + 1;
      if (startsInside) continue;
      const spoken = template(
        (name) => groups?.[name] ?? (name === "case" ? this.caseAfter(text, end, after) : ""),
      );
      if (spoken === undefined) continue;
      result += text.slice(copied, index) + spoken;
      copied = end;
    }
    return result + text.slice(copied);
  }

  /** That of the next word that is not passed over, unless punctuation comes first. */
  private caseAfter(text: string, from: number, after: Neighbour): string {
    let found = -1;
    NEXT_WORD.lastIndex = from;
    for (let words = 0, word; words < CASE_REACH && (word = NEXT_WORD.exec(text)?.[1]); words++) {
      found = word === STAND_INS[after.shape] ? after.case : this.caseInPhrase(word);
      if (found !== PASSED) break;
    }
    return this.speech.cases[found]?.[1] ?? DEFAULT_CASE;
  }

  private readonly caseInPhrase = memoize((word) =>
    this.passed.test(word) ? (/[;:!?)]$/.test(word) ? -1 : PASSED) : this.caseOf(word),
  );

  /** A fault in the rules shows as a `RangeError` of ours, or as the `SyntaxError` of a regular expression. */
  private explained<Result>(where: string, step: () => Result): Result {
    try {
      return step();
    } catch (error) {
      if (!(error instanceof RangeError || error instanceof SyntaxError)) throw error;
      const cause = error.message.replace(/^Invalid regular expression: .*: /s, "").toLowerCase();
      throw inputError(
        "invalid-json",
        `the profile ${quote(this.name)} fails at ${quote(where)}: ${cause}`,
        'Compare its "speech" with those in configs/profiles',
      );
    }
  }
}

/** With plain spaces and apostrophes, ASCII digits, and `1⁄2` for `½`. */
function plainForm(text: string): string {
  if (!/[^ -~\u00c0-\u024f§€–—]/.test(text)) return text;
  return text
    .replace(/\p{Zs}/gu, " ")
    .replace(/[’ʼ´]/g, "'")
    .replace(/[\u00ad\u2060\u200e\u200f]/g, "")
    .replace(/(?<=\d)(?=[¼-¾⅐-⅞])/g, " ")
    .replace(/[¼-¾⅐-⅞₀-₉]/g, (sign) => sign.normalize("NFKC"))
    .replace(/[^\P{Nd}0-9]/gu, digitOf);
}

/** Each script has its ten digits in a row. */
function digitOf(digit: string): string {
  let steps = 0;
  for (let code = digit.codePointAt(0)!; /\p{Nd}/u.test(String.fromCodePoint(code - 1)); code--) steps++;
  return String(steps % 10);
}
