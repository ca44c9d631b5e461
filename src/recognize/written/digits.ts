/** Writes spoken numbers in digits, where the text is still read aloud as the same words. */
import type { NumberParser } from "../../text/speech/number-parser.js";
import type { Draft } from "./draft.js";
import { Mark, type WrittenModel } from "./model.js";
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
  const choices = choicesIn(items, words, marks, model, parser);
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
  words: string[],
  marks: Mark[],
  { patterns, classifiers }: WrittenModel,
  parser: NumberParser,
): Candidate[][] {
  const isUnbroken = ({ first, end }: Candidate): boolean =>
    marks.slice(items[first].start, items[end - 1].end - 1).every((mark) => mark === Mark.None);
  // "One twenty five" may be one number that the rules do not know, and "1 25" would then be wrong.
  const runsOn = (left?: Item, right?: Item): boolean =>
    left?.number?.tail === "" &&
    left.number.set === right?.number?.set &&
    left.number.value < 100 &&
    marks[left.end - 1] === Mark.None;
  // "Two thousand fifty two thousand seventy" can be cut in two places.
  const isClearCut = (at: number): boolean =>
    !(items[at - 1]?.number && items[at]?.number) ||
    !(runsOn(items[at - 1], items[at]) || (parser.parse(words, items[at].start - 1)?.length ?? 0) > 1);
  const standsAlone = ({ first, end }: Candidate): boolean => isClearCut(first) && isClearCut(end);
  // The rules read `30:ssa` and `30:ssä` alike.
  const hasOwnEnding = ({ end, written }: Candidate): boolean =>
    !items[end - 1].number ||
    words[items[end - 1].end - 1].endsWith(/\}\P{L}?(\p{L}+)$/u.exec(written)?.[1] ?? "");
  const numbersIn = (candidate: Candidate): number => numbersOf(items, candidate).length;

  const choices: Candidate[][] = [];
  for (let at = 0, from = 0; at < items.length; at = Math.max(at + 1, from)) {
    if (!items[at].number) continue;
    const ranked = rankCandidates(items, patterns.candidatesAt(items, at, from), classifiers.patterns);
    if (ranked.length === 0) continue;
    from = ranked[0].end;
    if (classifiers.digits.predict(...digitFeatures(items, ranked[0]))[1] < 0.5) continue;
    // A decimal or a date goes to digits whole, or not at all.
    const alike = ranked.filter(
      (candidate) =>
        isUnbroken(candidate) &&
        standsAlone(candidate) &&
        hasOwnEnding(candidate) &&
        numbersIn(candidate) === numbersIn(ranked[0]),
    );
    if (alike.length > 0) choices.push(alike.slice(0, MOST_TRIES));
  }
  return choices;
}
