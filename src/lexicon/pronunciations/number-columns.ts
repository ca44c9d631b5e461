/** Tells a lexicon's probabilities from its phones, which can be digits. */
import { inputError, quote } from "../../base/errors.js";
import { entryOf } from "../../base/math/arrays.js";
import { DIGITS } from "../../text/tables/numbers.js";
import { type ListLine, type ListOptions, noteRows } from "../../text/tables/rows.js";
import { decimalOf, isDecimal, type LexiconEntry } from "./entries.js";

/** MFA and Kaldi give a probability, and may add three numbers about silence. */
const SILENCE_COLUMNS = 3;

/** Moves the numbers around each entry's phones to its probability. */
export function takeNumbers(entries: LexiconEntry[], options: ListOptions): void {
  const isNumber = (field = ""): boolean =>
    field.charCodeAt(0) <= 0x39 && (DIGITS.test(field) || isDecimal(field));
  const numbered = entries.filter(({ phones }) => phones.some(isNumber));
  const digitPhones = new Set<string>();
  for (const { phones } of numbered) {
    const first = phones.findIndex((field) => !isNumber(field));
    for (const phone of phones.slice(first)) if (DIGITS.test(phone)) digitPhones.add(phone);
  }
  const isPhone = (field: string, word: string): boolean => digitPhones.has(field) || word.includes(field);
  const startsWithProbability = ({ phones }: LexiconEntry): boolean =>
    phones.length > 1 && (phones[0] === "1" || isDecimal(phones[0]));
  const allHaveOne =
    entries.every(startsWithProbability) &&
    entries.some(({ word, phones }) => isDecimal(phones[0]) || !word.includes("1"));
  const someHaveOne = entries.some(
    ({ phones, probability }) => probability !== undefined || isDecimal(phones[0] ?? ""),
  );

  const unsure: ListLine[] = [];
  for (const entry of numbered) {
    const { word, phones } = entry;
    const isColumn = (field = ""): boolean =>
      isDecimal(field) || (DIGITS.test(field) && !isPhone(field, word));
    const isOne = startsWithProbability(entry) && (allHaveOne || (someHaveOne && isColumn(phones[0])));
    if (isDecimal(phones[0]) || (isOne && entry.probability === undefined)) {
      entry.probability = decimalOf(phones.shift()!);
      const more = phones.slice(0, SILENCE_COLUMNS);
      const isFull = phones.length > SILENCE_COLUMNS && more.every(isNumber) && more.some(isColumn);
      phones.splice(0, isFull ? SILENCE_COLUMNS : more.findLastIndex(isDecimal) + 1);
    } else if (phones.length > 1 && isDecimal(phones.at(-1)!)) entry.probability = decimalOf(phones.pop()!);
    else if (isColumn(phones[0]) && !phones.every(isNumber)) unsure.push(entry.row);
    const stray = phones.find(isDecimal);
    if (stray !== undefined)
      throw inputError(
        "malformed-line",
        `${quote(stray)} stands among the phones`,
        'Write "word 0.5 p h o n e s"',
        entry.row,
      );
  }
  noteRows(
    unsure,
    "column-doubt",
    "is read with a number as its first phone",
    "If it is a count or a probability, put tabs around it",
    options,
  );
}

/** A column of numbers may also be the variants' ranks, or their costs, as Phonetisaurus gives them. */
export function takeRanksAndCosts(entries: LexiconEntry[], options: ListOptions): void {
  if (entries.length === 0 || entries.some(({ probability }) => probability === undefined)) return;
  const byWord = new Map<string, number[]>();
  for (const { word, probability } of entries) entryOf(byWord, word, () => []).push(probability!);
  const first = entries[0].probability!;
  const rows = [entries[0].row];
  const areRanks =
    (first === 0 || (first === 1 && byWord.size < entries.length)) &&
    [...byWord.values()].every((numbers) => numbers.every((number, at) => number === first + at));
  if (areRanks) {
    noteRows(
      rows,
      "column-doubt",
      "is read with a rank, so a word's variants are equally likely",
      "Give probabilities to weigh them",
      options,
    );
    for (const entry of entries) entry.probability = undefined;
  } else if (entries.some(({ probability }) => probability! > 1 && probability! % 1 > 0)) {
    noteRows(
      rows,
      "column-doubt",
      "is read with a cost, of which the lowest is the likeliest",
      "If it is a weight, give whole counts, or probabilities up to 1",
      options,
    );
    for (const entry of entries)
      entry.probability = Math.exp(
        byWord.get(entry.word)!.reduce((a, b) => Math.min(a, b)) - entry.probability!,
      );
  }
}
