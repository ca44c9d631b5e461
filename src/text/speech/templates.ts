/** What a rule writes: text, in which `{name|filter|filter}` is a capture put through filters. Braces may nest. */
import { memoize } from "../../base/memoize.js";
import type { NumberRules } from "./number-rules.js";
import type { Speech } from "./schema.js";

/** Gives nothing where a filter has no answer, and the rule then does not apply. */
export type Template = (valueOf: (name: string) => string) => string | undefined;
type Filter = (text: string) => string | undefined;

/** A longer number is a code, unless it is round. So is one that starts with a zero. */
const CODE = /^0\d|^\d{16}|^\d{10,}(?!000)\d{3}$/;
const ROMAN_DIGITS: Record<string, number> = { I: 1, V: 5, X: 10, L: 50 };

export const ruleSetName = (name: string): string => `%spellout-${name}`;

export class Templates {
  private readonly filters: Map<string, Filter>;

  constructor(
    private readonly tables: Speech["tables"],
    private readonly numbers: NumberRules,
  ) {
    this.filters = new Map<string, Filter>([
      ["digits", (text) => numbers.digits(text.replace(/\D/g, ""))],
      ["value", (text) => text.replace(/\D/g, "").replace(/^0+(?=\d)/, "")],
      ["roman", valueOfRoman],
      ["length", (text) => String(text.length)],
      ["many", (text) => (text === "1" ? "0" : "1")],
      ["spaced", (text) => text.replace(/\P{L}*(\p{L})\P{L}*/gu, "$1 ").trim()],
    ]);
  }

  /** `names` are those that have a value. */
  compile(source: string, names: string[]): Template {
    const tokens = source.split(/([{}|])/).filter(Boolean);
    const sequence = (isInner: boolean): Template => {
      const parts: (string | Template)[] = [];
      while (tokens.length > 0 && !(isInner && "|}".includes(tokens[0]))) {
        const token = tokens.shift()!;
        parts.push(token === "{" ? field() : token);
      }
      const [only] = parts;
      if (parts.length === 1) return typeof only === "string" ? () => only : only;
      return (valueOf) => {
        let text = "";
        for (const part of parts) {
          const piece = typeof part === "string" ? part : part(valueOf);
          if (piece === undefined) return undefined;
          text += piece;
        }
        return text;
      };
    };
    const field = (): Template => {
      const name = tokens.shift() ?? "";
      if (!names.includes(name)) throw new RangeError(`the pattern captures no ${name}`);
      const filters: Template[] = [];
      while (tokens[0] === "|") {
        tokens.shift();
        // A filter with a field in its name is known only when it is used.
        if (!tokens.slice(0, 2).includes("{")) this.filterNamed(tokens[0]);
        filters.push(sequence(true));
      }
      if (tokens.shift() !== "}") throw new RangeError("a brace is not closed");
      return (valueOf) => {
        let text: string | undefined = valueOf(name);
        for (const filter of filters) {
          if (!text) break;
          const filterName = filter(valueOf);
          text = filterName === undefined ? undefined : this.filterNamed(filterName)(text);
        }
        return text;
      };
    };
    return sequence(false);
  }

  filterNamed(name: string): Filter {
    let filter = this.filters.get(name);
    if (!filter) this.filters.set(name, (filter = this.makeFilter(name)));
    return filter;
  }

  private makeFilter(name = ""): Filter {
    if (name.startsWith("?")) return () => name.slice(1);
    const [tableName, column = "0"] = name.split(".");
    if (Object.hasOwn(this.tables, tableName)) {
      const rows = new Map(Object.entries(this.tables[tableName]).map(([key, row]) => [key, row.split("|")]));
      return (key) => {
        const row = rows.get(key) ?? rows.get(key.toLowerCase());
        return row?.[Number(column)] ?? row?.at(-1);
      };
    }
    if (!this.numbers.has(ruleSetName(name)))
      throw new RangeError(`there is no filter, table or rule set ${name}`);
    return memoize((text) => {
      const [, whole, fraction] = /^(\d+)(?:\D(\d+))?$/.exec(text) ?? [];
      if (whole === undefined) return undefined;
      if (CODE.test(whole)) return this.numbers.digits(whole + (fraction ?? ""));
      return this.numbers.spell(ruleSetName(name), Number(whole), fraction);
    });
  }
}

function valueOfRoman(numeral: string): string {
  const digits = Array.from(numeral, (letter) => ROMAN_DIGITS[letter] ?? 0);
  return String(digits.reduce((total, digit, at) => total + (digit < digits[at + 1] ? -digit : digit), 0));
}
