/** Spells numbers by CLDR's rule-based number formats (Unicode Technical Standard #35, part 3). */

/** Text, the number's quotient `<`, its remainder `>`, itself `=`, or a choice by the quotient's plural. */
export type Part = string | Substitution | Plural;

interface Substitution {
  kind: "<" | ">" | "=";
  /** The rule set that spells it, or a pattern of digits. Empty for the rule's own set. */
  by: string;
  /** `>>>`: by the rule before this one, whatever its size. */
  isForced: boolean;
}

interface Plural {
  type: "cardinal" | "ordinal";
  forms: Record<string, string>;
}

interface Rule {
  base: number;
  divisor: number;
  /** For a number that leaves a remainder, and for one that does not. */
  parts: Part[];
  evenParts: Part[];
}

export interface RuleSet {
  /** By rising base. */
  rules: Rule[];
  negative?: Part[];
  fraction?: Part[];
}

const PART = /(>>>|<[^<]*<<?|>[^>]*>|=[^=]*=|\$\(.*?\)\$)/;
const DEEPEST = 64;
/** For digits, where a set has no words for a number. */
const PLAIN = "%spellout-numbering";

export class NumberRules {
  private readonly sources = new Map<string, string>();
  private readonly sets = new Map<string, RuleSet>();

  /** A later text's rule set replaces an earlier one's of the same name. */
  constructor(
    texts: string[],
    private readonly locale: string,
  ) {
    for (const text of texts) {
      const pieces = text.replaceAll("\u00ad", "").split(/(?:^|(?<=;))\s*(%%?[\w-]+):/);
      for (let at = 1; at < pieces.length; at += 2) this.sources.set(pieces[at], pieces[at + 1]);
    }
  }

  /** The sets that spell whole numbers, as against those that only serve others. */
  get names(): string[] {
    return [...this.sources.keys()].filter((name) => name.startsWith("%spellout-"));
  }

  has(name: string): boolean {
    return this.sources.has(name);
  }

  /** `whole` must be a safe integer. The `fraction` is the digits after the decimal point. */
  spell(name: string, whole: number, fraction = ""): string {
    const set = this.setNamed(name);
    if (!fraction) return this.integer(whole, set, 0);
    // Sets such as those of ordinals have no words for fractions.
    const parts = set.fraction?.some((part) => isSubstitution(part) && part.kind !== "=")
      ? set.fraction
      : undefined;
    if (!parts) {
      const other = [...(set.fraction ?? []), ...set.rules[0].parts].find(
        (part) => isSubstitution(part) && part.by.startsWith("%"),
      );
      return other
        ? this.spell((other as Substitution).by, whole, fraction)
        : `${this.integer(whole, set, 0)} ${this.digits(fraction)}`;
    }
    const spellPart = (part: Part): string => {
      if (!isSubstitution(part)) return this.textOf(part, whole);
      if (part.kind !== ">") return this.substitute(part, whole, set, 0);
      return (
        this.asFraction(part.by, fraction) ??
        this.digits(fraction, part.by ? PLAIN : name, part.isForced ? "" : " ")
      );
    };
    return parts.map(spellPart).join("");
  }

  digits(digits: string, name = PLAIN, gap = " "): string {
    return Array.from(digits, (digit) => this.spell(name, Number(digit))).join(gap);
  }

  /** The word before a negative number. */
  get minus(): string {
    for (let set: RuleSet | undefined = this.setNamed(PLAIN); set;) {
      if (set.negative)
        return set.negative
          .filter((part) => typeof part === "string")
          .join("")
          .trim();
      const other: Part | undefined = set.rules[0].parts.find(isSubstitution);
      set =
        other && (other as Substitution).by.startsWith("%")
          ? this.setNamed((other as Substitution).by)
          : undefined;
    }
    return "";
  }

  private integer(number: number, set: RuleSet, depth: number, forced?: number): string {
    if (depth > DEEPEST) throw new RangeError("the rules for numbers go round in a circle");
    const { rules } = set;
    let at =
      forced ??
      Math.max(
        rules.findLastIndex(({ base }) => base <= number),
        0,
      );
    // "21: twenty->>" does not serve 30, which has no remainder to spell.
    const { base, divisor, evenParts } = rules[at];
    const needsRemainder = evenParts.some((part) => isSubstitution(part) && part.kind === ">");
    if (forced === undefined && at > 0 && needsRemainder && number % divisor === 0 && base % divisor !== 0)
      at--;

    const rule = rules[at];
    const remainder = number % rule.divisor;
    const quotient = (number - remainder) / rule.divisor;
    let words = "";
    for (const part of remainder === 0 ? rule.evenParts : rule.parts) {
      if (!isSubstitution(part)) words += this.textOf(part, quotient);
      else if (part.isForced) words += this.integer(remainder, set, depth + 1, Math.max(at - 1, 0));
      else
        words += this.substitute(
          part,
          part.kind === "<" ? quotient : part.kind === ">" ? remainder : number,
          set,
          depth,
        );
    }
    return words;
  }

  private substitute({ by }: Substitution, number: number, own: RuleSet, depth: number): string {
    if (by && !by.startsWith("%")) return this.digits(String(number));
    return this.integer(number, by ? this.setNamed(by) : own, depth + 1);
  }

  /** As in "five tenths", if the set has a rule for this denominator. */
  private asFraction(name: string, digits: string): string | undefined {
    const set = name.startsWith("%%") ? this.setNamed(name) : undefined;
    const parts = set?.rules.find(({ base }) => base === 10 ** digits.length)?.parts;
    if (!parts?.some((part) => typeof part === "object" && !isSubstitution(part))) return undefined;
    const numerator = Number(digits);
    return parts
      .map((part) =>
        isSubstitution(part) ? this.substitute(part, numerator, set!, 0) : this.textOf(part, numerator),
      )
      .join("");
  }

  private textOf(part: string | Plural, number: number): string {
    if (typeof part === "string") return part;
    return part.forms[pluralRules(this.locale, part.type).select(number)] ?? part.forms.other;
  }

  setNamed(name: string): RuleSet {
    let set = this.sets.get(name);
    if (set) return set;
    const source = this.sources.get(name);
    if (source === undefined) throw new RangeError(`there is no rule set ${name}`);
    this.sets.set(name, (set = parseRuleSet(source)));
    if (set.rules.length === 0) throw new RangeError(`${name} has no rules`);
    return set;
  }
}

export function isSubstitution(part: Part): part is Substitution {
  return typeof part === "object" && "kind" in part;
}

const PLURAL_RULES = new Map<string, Intl.PluralRules>();

function pluralRules(locale: string, type: Plural["type"]): Intl.PluralRules {
  const key = `${locale} ${type}`;
  if (!PLURAL_RULES.has(key)) PLURAL_RULES.set(key, new Intl.PluralRules(locale, { type }));
  return PLURAL_RULES.get(key)!;
}

function parseRuleSet(source: string): RuleSet {
  const set: RuleSet = { rules: [] };
  for (const [, name, body] of source.matchAll(/\s*([^:;]+):\s*'?([^;]*);/g)) {
    const [, before, optional = "", otherwise = "", after] =
      /^([^[]*)(?:\[([^|\]]*)\|?([^\]]*)\])?(.*)$/s.exec(body)!;
    const parts = partsOf(before + optional + after);
    const [, digits, radixDigits = "10"] = /^([\d,]+)(?:\/([\d,]+))?$/.exec(name) ?? [];
    if (name === "-x") set.negative = parts;
    // A language that has both reads the one with its own decimal mark, which is the comma.
    else if (name === "x,x" || (name === "x.x" && !set.fraction)) set.fraction = parts;
    else if (digits) {
      const [base, radix] = [digits, radixDigits].map((text) => Number(text.replaceAll(",", "")));
      let divisor = 1;
      while (radix > 1 && divisor * radix <= base) divisor *= radix;
      const isOptional = base > 0 && base % divisor === 0;
      set.rules.push({
        base,
        divisor,
        parts,
        evenParts: isOptional ? partsOf(before + otherwise + after) : parts,
      });
    }
  }
  return set;
}

function partsOf(body: string): Part[] {
  return body.split(PART).flatMap((text, at): Part[] => {
    if (at % 2 === 0) return text ? [text] : [];
    if (text[0] !== "$")
      return [
        { kind: text[0] as Substitution["kind"], by: text.replace(/[<>=]/g, ""), isForced: text === ">>>" },
      ];
    const forms = Object.fromEntries(
      Array.from(text.matchAll(/(\w+)\{(.*?)\}/g), ([, category, form]) => [category, form]),
    );
    return [{ type: text.startsWith("$(ordinal") ? "ordinal" : "cardinal", forms }];
  });
}
