import { inputError, quote } from "../io/errors.js";
import { sum } from "../math/arrays.js";
import { type Edit, align, editDistance } from "../math/edits.js";
import { bootstrapInterval, wilcoxon } from "../math/statistics.js";

/** Aligning takes time in proportion to the product of the lengths. */
const MAX_LETTERS = 30_000;

/** One step of an alignment. A side that has no word there is empty. */
export interface AlignedPair {
  edit: Edit;
  reference: string;
  hypothesis: string;
}

export interface ScoredUtterance {
  id: string;
  pairs: AlignedPair[];
  words: number;
  errors: number;
  /** With the spaces between words. */
  letters: number;
  letterErrors: number;
}

export interface ErrorRates {
  wer: number;
  ler: number;
  words: number;
  substitutions: number;
  deletions: number;
  insertions: number;
  letters: number;
  letterErrors: number;
  utterances: number;
}

export interface Comparison {
  /** The second system's word error rate less the first's, and a 95% interval for that. */
  difference: number;
  interval: [low: number, high: number];
  /** Of the paired Wilcoxon test over utterances. */
  p: number;
}

export function scoreUtterance(id: string, reference: string[], hypothesis: string[]): ScoredUtterance {
  const [letters, heard] = [reference, hypothesis].map((words) =>
    Int32Array.from(words.join(" "), (letter) => letter.codePointAt(0)!),
  );
  if (Math.max(letters.length, heard.length) > MAX_LETTERS) {
    throw inputError(
      `the utterance ${quote(id)} is over the limit of ${MAX_LETTERS} letters`,
      "Cut it into shorter ones",
    );
  }
  let [i, j] = [0, 0];
  const pairs = align(reference, hypothesis).map((edit) => ({
    edit,
    reference: edit === "I" ? "" : reference[i++],
    hypothesis: edit === "D" ? "" : hypothesis[j++],
  }));
  const errors = pairs.filter(({ edit }) => edit !== "C").length;
  return {
    id,
    pairs,
    words: reference.length,
    errors,
    letters: letters.length,
    letterErrors: editDistance(letters, heard),
  };
}

export function errorRates(utterances: ScoredUtterance[]): ErrorRates {
  const total = (key: "words" | "errors" | "letters" | "letterErrors"): number =>
    sum(utterances.map((utterance) => utterance[key]));
  const edits = (kind: Edit): number =>
    sum(utterances.map(({ pairs }) => pairs.filter(({ edit }) => edit === kind).length));
  return {
    wer: total("errors") / total("words"),
    ler: total("letterErrors") / total("letters"),
    words: total("words"),
    substitutions: edits("S"),
    deletions: edits("D"),
    insertions: edits("I"),
    letters: total("letters"),
    letterErrors: total("letterErrors"),
    utterances: utterances.length,
  };
}

export function compareSystems(first: ScoredUtterance[], second: ScoredUtterance[]): Comparison {
  const differences = first.map(({ errors }, at) => second[at].errors - errors);
  const words = first.map((utterance) => utterance.words);
  return {
    difference: sum(differences) / sum(words),
    interval: bootstrapInterval(differences, words),
    p: wilcoxon(differences),
  };
}

export function* alignmentLines(utterances: ScoredUtterance[]): Generator<string> {
  for (const { id, pairs, errors, words } of utterances) {
    const row = (cell: (pair: AlignedPair) => string, empty: string): string =>
      pairs
        .map((pair) => {
          const width = Math.max([...pair.reference].length, [...pair.hypothesis].length);
          return cell(pair) ? cell(pair) + " ".repeat(width - [...cell(pair)].length) : empty.repeat(width);
        })
        .join(" ");
    yield `${id}: ${errors} of ${words} wrong`;
    yield `REF ${row((pair) => pair.reference, "*")}`.trimEnd();
    yield `HYP ${row((pair) => pair.hypothesis, "*")}`.trimEnd();
    yield `    ${row((pair) => (pair.edit === "C" ? "" : pair.edit), " ")}`.trimEnd();
  }
}
