/** Writes spoken numbers in digits, where the text is still read aloud as the same words. */
import type { NumberParser } from "../../text/speech/number-parser.js";
import { NumberDoubts } from "./doubts.js";
import type { Draft } from "./draft.js";
import type { Mark, WrittenModel } from "./model.js";
import { digitFeatures, rankCandidates } from "./number-features.js";
import { type Candidate, fillPattern, numbersOf } from "./number-patterns.js";
import { type Item, itemsOf } from "./spoken-numbers.js";

const MOST_TRIES = 24;

/** `words` are the draft's in lower case, and `marks` what follows each. */
export function writeDigits(
  draft: Draft,
  words: string[],
  marks: Mark[],
  model: WrittenModel,
  parser: NumberParser,
): void {
  const items = itemsOf(words, parser);
  const choices = choicesIn(items, new NumberDoubts(items, words, marks, parser), model);
  if (choices.length === 0) return;
  const write = (candidate: Candidate): void => {
    const { first, end, written } = candidate;
    draft.merge(items[first].start, items[end - 1].end, fillPattern(written, numbersOf(items, candidate)));
  };
  const whole = [0, words.length] as const;
  if (draft.attempt(...whole, () => choices.forEach(([best]) => write(best)))) return;

  draft.attempt(...whole, () => {
    const taken = new Uint8Array(items.length);
    const settle = (candidates: Candidate[]): boolean =>
      candidates.some((candidate) => {
        const { first, end } = candidate;
        const isFree = !taken.subarray(first, end).includes(1);
        return (
          isFree &&
          draft.attempt(items[first].start, items[end - 1].end, () => write(candidate)) &&
          taken.fill(1, first, end)
        );
      });
    // How a number is read may depend on one after it, or on one before it.
    const left = choices.reverse().filter((candidates) => !settle(candidates));
    left.reverse().forEach(settle);
  });
}

/** For each number, or group of numbers, that the corpus would have in digits: its patterns, the likeliest first. */
function choicesIn(
  items: Item[],
  doubts: NumberDoubts,
  { patterns, classifiers }: WrittenModel,
): Candidate[][] {
  const choices: Candidate[][] = [];
  for (let at = 0, from = 0; at < items.length; at = Math.max(at + 1, from)) {
    if (!items[at].number) continue;
    const all = rankCandidates(items, patterns.candidatesAt(items, at, from), classifiers.patterns);
    const ranked = all.filter((candidate) => doubts.suits(candidate));
    if (ranked.length === 0) continue;
    from = ranked[0].end;
    if (classifiers.digits.predict(...digitFeatures(items, ranked[0]))[1] < 0.5) continue;
    // A decimal or a date goes to digits whole, or not at all.
    const { length } = numbersOf(items, ranked[0]);
    const alike = ranked.filter(
      (candidate) => numbersOf(items, candidate).length === length && doubts.isWhole(candidate),
    );
    if (alike.length > 0) choices.push(alike.slice(0, MOST_TRIES));
  }
  return choices;
}
