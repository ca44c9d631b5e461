/** Finds the numbers among spoken words. */
import type { NumberParser, SpelledNumber } from "../../text/speech/number-parser.js";

/** A word, or a number with all its words. */
export interface Item {
  start: number;
  end: number;
  /** How a pattern names it: the word itself, or `#` and the start of the number's tail. */
  symbol: string;
  number?: SpelledNumber;
}

/** Enough to tell `vuotias` from `massa`, and few enough to hold for all its endings. */
const TAIL_LETTERS = 4;
const MILLION = 1e6;
/** Alone, such a word may be a part of "a few thousand". */
const MULTIPLIER = /^1(000)+$/;

export function itemsOf(words: readonly string[], parser: NumberParser): Item[] {
  const items: Item[] = [];
  const addWord = (at: number): number =>
    items.push({ start: at, end: at + 1, symbol: words[at].replace("#", "") });
  for (let start = 0; start < words.length; start = items.at(-1)!.end) {
    const { number, multiplier } = numberAt(words, start, parser);
    if (!number) addWord(start);
    else {
      const end = start + number.length;
      items.push({ start, end, number, symbol: `#${number.tail.slice(0, TAIL_LETTERS)}` });
      if (multiplier) addWord(end);
    }
  }
  return items;
}

/** In "30 million" the last word stays a word, and is the `multiplier`. */
function numberAt(
  words: readonly string[],
  start: number,
  parser: NumberParser,
): { number?: SpelledNumber; multiplier?: boolean } {
  const number = parser.parse(words, start);
  if (!number || (number.length === 1 && MULTIPLIER.test(String(number.value)))) return {};
  if (mayBeTime(number, words[start], parser)) return { number: parser.parse(words, start, start + 1) };
  if (number.value < MILLION || number.value % MILLION !== 0) return { number };
  const head = parser.parse(words, start, start + number.length - 1);
  const isCount = head?.tail === "" && head.length === number.length - 1 && head.value < MILLION;
  return isCount ? { number: head, multiplier: true } : { number };
}

/** "Twelve thirty" is far likelier two numbers than the year 1230. */
function mayBeTime({ value, length }: SpelledNumber, first: string, parser: NumberParser): boolean {
  const [hour, minute] = [Math.floor(value / 100), value % 100];
  return (
    length > 1 &&
    hour >= 10 &&
    hour < 15 &&
    minute > 0 &&
    minute < 60 &&
    parser.parse([first], 0)?.value === hour
  );
}
