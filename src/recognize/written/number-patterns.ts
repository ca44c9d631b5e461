/**
 * How a corpus writes what is said. A pattern has the spoken symbols, such as `# pilkku #`, and a written form with a
 * slot for each of their numbers, such as `{},{}`.
 */
import { entryOf, range } from "../../base/math/arrays.js";
import type { SpelledNumber } from "../../text/speech/number-parser.js";
import type { Item } from "./spoken-numbers.js";

export type Pattern = [spoken: string, written: string];

/** A way to write the items from `first` up to `end`. */
export interface Candidate {
  first: number;
  end: number;
  spoken: string;
  written: string;
}

/** The most symbols of a pattern, and the most of them before its first number. */
export const LONGEST = { pattern: 10, lead: 2 };
/** `{}` is a number in digits, `{ }` one with that sign between its thousands, and `{*}` the last number's tail. */
const SLOT = /\{(.?)\}/gu;
export const TAIL_SLOT = "{*}";

export function mayBeYear(value: number): boolean {
  return value > 1700 && value < 2100 && value !== 2000;
}

export function grouped(value: number, sign: string): string {
  return String(value).replace(/\B(?=(\d{3})+$)/g, sign);
}

export function numbersOf(items: Item[], { first, end }: Candidate): SpelledNumber[] {
  const numbers: SpelledNumber[] = [];
  for (let at = first; at < end; at++) if (items[at].number) numbers.push(items[at].number!);
  return numbers;
}

/** Whether it makes one of two numbers that have no word between them. The zeros of a decimal do not count. */
export function joinsNumbers({ spoken, written }: Candidate): boolean {
  return spoken.includes("# #") && !/^[^{]*\{.?\}[.,]\{\}(\{\})+[^{]*$/.test(written);
}

export function fillPattern(written: string, numbers: SpelledNumber[]): string {
  let next = 0;
  return written.replace(SLOT, (slot, sign) =>
    slot === TAIL_SLOT ? numbers[next - 1].tail : grouped(numbers[next++].value, sign),
  );
}

export class NumberPatterns {
  private readonly forms = new Map<string, Set<string>>();
  private readonly beginnings = new Set<string>();

  constructor(patterns: Iterable<Pattern> = []) {
    for (const pattern of patterns) this.add(pattern);
  }

  get all(): Pattern[] {
    return [...this.forms].flatMap(([spoken, forms]) =>
      Array.from(forms, (written): Pattern => [spoken, written]),
    );
  }

  add([spoken, written]: Pattern): void {
    entryOf(this.forms, spoken, () => new Set()).add(written);
    const symbols = spoken.split(" ");
    for (const length of range(symbols.length)) this.beginnings.add(symbols.slice(0, length + 1).join(" "));
  }

  /** Those whose first number is `items[at]`, and that start no earlier than `from`. The longest come first. */
  candidatesAt(items: Item[], at: number, from: number): Candidate[] {
    const found: Candidate[] = [];
    for (let first = at; first >= Math.max(from, at - LONGEST.lead); first--) {
      if (first < at && items[first].number) break;
      let spoken = items[first].symbol;
      for (let end = first + 1; this.beginnings.has(spoken); spoken += ` ${items[end++]?.symbol}`)
        if (end > at)
          for (const written of this.forms.get(spoken) ?? []) found.push({ first, end, spoken, written });
    }
    return found.sort((a, b) => b.end - b.first - (a.end - a.first));
  }
}
