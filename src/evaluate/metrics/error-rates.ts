import { sum } from "../../base/math/arrays.js";
import { type AlignedPair, type Edit, editDistance } from "../../base/math/edits.js";
import { bootstrapInterval, wilcoxon } from "../../base/math/statistics.js";
import { isUnknownWord } from "./align-words.js";

const SPACE = 32;

export interface ScoredUtterance {
  id: string;
  pairs: AlignedPair[];
  words: number;
  errors: number;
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

export function scoreUtterance(id: string, pairs: AlignedPair[], spaces: boolean): ScoredUtterance {
  const spoken = pairs.filter((pair) => !isLeftOut(pair));
  const side = (name: "reference" | "hypothesis"): string[] =>
    spoken.map((pair) => pair[name]).filter(Boolean);
  return {
    id,
    pairs,
    ...countErrors(pairs),
    ...compareLetters(side("reference"), side("hypothesis"), spaces),
  };
}

export function countErrors(pairs: AlignedPair[]): { words: number; errors: number } {
  return {
    words: pairs.filter(({ edit }) => edit !== "I").length,
    errors: pairs.filter(({ edit }) => edit !== "C").length,
  };
}

/** An optional word that only one side has. sclite counts it as a correct word. It has no letters to count. */
export function isLeftOut({ edit, reference, hypothesis }: AlignedPair): boolean {
  return edit === "C" && reference !== hypothesis;
}

export function compareLetters(
  reference: string[],
  hypothesis: string[],
  spaces: boolean,
): { letters: number; letterErrors: number } {
  const [letters, heard] = [lettersOf(reference, spaces, -1), lettersOf(hypothesis, spaces, -2)];
  return { letters: letters.length, letterErrors: editDistance(letters, heard) };
}

/** The unknown word is the one letter `unknown`, which the other side never has. */
function lettersOf(words: string[], spaces: boolean, unknown: number): number[] {
  const letters: number[] = [];
  for (const word of words) {
    if (spaces && letters.length) letters.push(SPACE);
    if (isUnknownWord(word)) letters.push(unknown);
    else for (const letter of word) letters.push(letter.codePointAt(0)!);
  }
  return letters;
}

export function errorRates(utterances: ScoredUtterance[]): ErrorRates {
  const total = (key: "words" | "errors" | "letters" | "letterErrors"): number =>
    sum(utterances.map((utterance) => utterance[key]));
  const edits = (kind: Edit): number =>
    sum(utterances.map(({ pairs }) => pairs.filter(({ edit }) => edit === kind).length));
  return {
    wer: total("errors") / total("words"),
    ler: total("letterErrors") / Math.max(total("letters"), 1),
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
  // Each system picks its own alternatives, so their words may differ in number. Errors are put on the first's scale.
  const scale = sum(words) / sum(second.map((utterance) => utterance.words));
  const scaled = first.map(({ errors }, at) => second[at].errors * scale - errors);
  return {
    difference: sum(scaled) / sum(words),
    interval: bootstrapInterval(scaled, words),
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
