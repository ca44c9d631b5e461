/** The places where digits could make a wrong number, though they would be read aloud as the same words. */
import type { NumberParser } from "../../text/speech/number-parser.js";
import { Mark } from "./model.js";
import { type Candidate, mayBeYear, numbersOf } from "./number-patterns.js";
import type { Item } from "./spoken-numbers.js";

const RANGE = /^\{.?\} ?\p{Pd} ?\{.?\}/u;
const GROUPED = /^\{[^*}]\}$/;
const ENDING = /\}\P{L}?(\p{L}+)$/u;

export class NumberDoubts {
  /** `marks` has what follows each of the `words`. */
  constructor(
    private readonly items: Item[],
    private readonly words: string[],
    private readonly marks: Mark[],
    private readonly parser: NumberParser,
  ) {}

  /** Whether a pattern can be meant for these values at all. */
  suits(candidate: Candidate): boolean {
    const { items, words } = this;
    const { written, spoken, end } = candidate;
    const [first, second] = numbersOf(items, candidate).map(({ value }) => value);
    if (RANGE.test(written) && first >= second) return false;
    // "Two three" is a rough count.
    if (spoken === "# #" && second === first + 1) return false;
    if (GROUPED.test(written) && mayBeYear(first)) return false;
    // The rules read `30:ssa` and `30:ssä` alike.
    return !items[end - 1].number || words[items[end - 1].end - 1].endsWith(ENDING.exec(written)?.[1] ?? "");
  }

  /** Whether it is all of what was said as one amount, and no more. */
  isWhole({ first, end }: Candidate): boolean {
    const { items, marks } = this;
    if (marks.slice(items[first].start, items[end - 1].end - 1).some((mark) => mark !== Mark.None))
      return false;
    for (let at = first - 2; at < end; at++) if (this.sharesMultiplier(at)) return false;
    return !this.runsOver(first) && !this.runsOver(end);
  }

  /** Whether a number that the rules do not know may go on from the item before `at` to that one. */
  private runsOver(at: number): boolean {
    const { items, words, marks, parser } = this;
    const [left, right] = [items[at - 1], items[at]];
    if (!left || !right || left.number?.tail) return false;
    if (left.number && right.number) {
      // "Two thousand fifty two thousand" can be cut in two places.
      if ((parser.parse(words, right.start - 1)?.length ?? 0) > 1) return true;
      return marks[left.end - 1] === Mark.None && (left.number.value < 100 || left.number.value % 10 === 0);
    }
    if (marks[left.end - 1] !== Mark.None) return false;
    if (right.number) return this.bindsNumbers(left) || this.linksAt(at - 1);
    return this.linksAt(at) || (parser.isDecimalWord(right.symbol) && items[at + 1]?.number !== undefined);
  }

  /** As in "point five" and "a hundred twenty". */
  private bindsNumbers({ symbol, number }: Item): boolean {
    return !number && (this.parser.isDecimalWord(symbol) || this.parser.isMultiplier(symbol));
  }

  /** As the "and" of "two hundred and forty". */
  private linksAt(at: number): boolean {
    const { items, parser } = this;
    const before = items[at - 1];
    if (!before || !items[at + 1]?.number || !parser.isWordOfRules(items[at].symbol)) return false;
    return before.number ? before.number.value % 100 === 0 : parser.isMultiplier(before.symbol);
  }

  /** In "two to three thousand" the first number may be thousands too. */
  private sharesMultiplier(at: number): boolean {
    const [first, between, second] = [0, 1, 2].map((offset) => this.items[at + offset]?.number);
    if (!first || between || !second || first.value === 0) return false;
    return [100, 1000].some(
      (factor) =>
        second.value % factor === 0 &&
        first.value < second.value / factor &&
        second.value < 10 * factor * first.value,
    );
  }
}
