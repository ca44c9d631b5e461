/** The features by which a number's pattern is chosen, and whether it is written in digits at all. */
import { sum } from "../../base/math/arrays.js";
import { hashOf } from "../../text/hashed-word.js";
import { type Classifier, Features } from "./classifier.js";
import { type Candidate, joinsNumbers, mayBeYear, numbersOf } from "./number-patterns.js";
import type { Item } from "./spoken-numbers.js";

/** Until a corpus shows otherwise, numbers up to ten are words, as most style guides have it. These are log odds. */
const PRIOR = { digits: 1.5, words: -1.5, largestInWords: 10 };

/** `2018:2` for "in 2018 two" would be a wrong number, where `2018 2` for a code is only an ugly one. */
const LEAST_SHARE_TO_JOIN = 0.7;

const features = new Features();

interface Setting {
  /** The rule sets of the numbers, their sizes and their values. */
  sets: number;
  sizes: number;
  values: number;
  before: string;
  after: string;
}

function settingOf(items: Item[], { first, end }: Candidate): Setting {
  let [sets, sizes, values] = [1, 1, 1];
  for (const { number } of items.slice(first, end)) {
    if (!number) continue;
    sets = hashOf(number.set, sets);
    sizes = hashOf(sizeOf(number.value), sizes);
    values = hashOf(` ${number.value}`, values);
  }
  return { sets, sizes, values, before: items[first - 1]?.symbol ?? "", after: items[end]?.symbol ?? "" };
}

/** The number of digits, and whether it is round or may be a year. */
function sizeOf(value: number): string {
  const kind = mayBeYear(value) ? "year" : value % 10 === 0 ? "round" : "";
  return `${String(value).length}${kind} `;
}

/** `longest` is the first of the candidates. */
function patternFeatures(items: Item[], candidate: Candidate, longest: Candidate): Features {
  const { sets, sizes, values, before, after } = settingOf(items, candidate);
  const [pattern, rival] = [hashOf(`${candidate.spoken}\t${candidate.written}`), hashOf(longest.spoken)];
  features.clear();
  const numbers = numbersOf(items, candidate);
  features.addWide(+(candidate.spoken === longest.spoken));
  features.addWide(numbers.length, numbersOf(items, longest).length, +joinsNumbers(longest));
  features.addWide(hashOf(candidate.spoken), rival);
  const grouping = hashOf(/\{[^*]?\}/.exec(candidate.written)![0]);
  const [{ value }] = numbers;
  features.addWide(grouping, hashOf(sizeOf(value)));
  features.addWide(grouping, +(value >= 10_000));
  for (const context of [
    0,
    sets,
    sizes,
    values,
    rival,
    hashOf(before),
    hashOf(after),
    hashOf(after.slice(-3)),
  ])
    features.addWide(pattern, context);
  features.addWide(pattern, sets, sizes);
  features.addWide(pattern, sets, rival);
  features.addWide(pattern, sizes, rival);
  features.addWide(pattern, sizes, hashOf(before.slice(0, 3)));
  return features;
}

/** The odds of each candidate, up to a common factor. */
function oddsOf(items: Item[], candidates: Candidate[], classifier: Classifier): number[] {
  return candidates.map((candidate) => {
    const [no, yes] = classifier.predict(patternFeatures(items, candidate, candidates[0]));
    return yes / no;
  });
}

/** The likeliest first. */
export function rankCandidates(items: Item[], candidates: Candidate[], classifier: Classifier): Candidate[] {
  const odds = oddsOf(items, candidates, classifier);
  const least = LEAST_SHARE_TO_JOIN * sum(odds);
  return [...candidates.keys()]
    .filter((at) => odds[at] > least || !joinsNumbers(candidates[at]))
    .sort((a, b) => odds[b] - odds[a])
    .map((at) => candidates[at]);
}

/** Each candidate is held against all the others, which makes a softmax of them. */
export function learnRanking(
  items: Item[],
  candidates: Candidate[],
  right: Candidate,
  classifier: Classifier,
): void {
  const odds = oddsOf(items, candidates, classifier);
  const total = sum(odds);
  candidates.forEach((candidate, at) => {
    const isRight = candidate.spoken === right.spoken && candidate.written === right.written;
    const prior = -Math.log(Math.max(total - odds[at], Number.EPSILON * total));
    classifier.learn(patternFeatures(items, candidate, candidates[0]), +isRight, prior);
  });
}

/** With the prior log odds of digits. */
export function digitFeatures(items: Item[], candidate: Candidate): [Features, prior: number] {
  const { sets, sizes, values, before, after } = settingOf(items, candidate);
  const [spoken, left, right] = [candidate.spoken, before.slice(0, 5), after.slice(0, 5)].map((text) =>
    hashOf(text),
  );
  const numbers = numbersOf(items, candidate);
  const isLarge = +(numbers.length > 1 || numbers[0].value > PRIOR.largestInWords);
  features.clear();
  for (const context of [0, spoken, sets, left, right, hashOf(items[candidate.end + 1]?.symbol ?? "")])
    features.addWide(isLarge, context);
  features.addWide(sizes, spoken);
  features.addWide(values, spoken);
  features.addWide(values, sets, hashOf(numbers.at(-1)!.tail));
  features.addWide(values, left);
  features.addWide(values, right);
  return [features, isLarge ? PRIOR.digits : PRIOR.words];
}
