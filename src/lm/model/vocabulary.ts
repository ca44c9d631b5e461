/** The ids and texts of units, and the limits that their packing sets. */
import { COPY_SLACK, textOf } from "../../base/bytes.js";
import { ABSENT } from "../../base/math/pair-index.js";
import { WordTable } from "../../base/word-table.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN, splitAtSpaces } from "../../text/symbols.js";

// Every table of units starts with the three special symbols.
export const UNKNOWN_ID = 0;
export const START_ID = 1;
export const END_ID = 2;
export const SPECIAL_UNITS = 3;

// Merging packs a position in a window and a unit into 31 bits.
export const UNIT_BITS = 25;
export const MAX_UNITS = 2 ** UNIT_BITS - 1;
export const MAX_ORDER = 60;

export function newUnitTable(): WordTable {
  const table = new WordTable();
  for (const symbol of [UNKNOWN, SENTENCE_START, SENTENCE_END]) table.addText(symbol);
  return table;
}

/** VariKN and some older tools write the unknown word in capitals. */
export function canonicalUnit(unit: string): string {
  return unit === "<UNK>" ? UNKNOWN : unit;
}

/** The tokens of a line of a token stream. */
export function sentenceOf(line: string): string[] {
  return splitAtSpaces(line)
    .filter((token) => token !== SENTENCE_START && token !== SENTENCE_END)
    .map(canonicalUnit);
}

/** The text of every unit, each followed by a space. Unit `id` starts at `starts[id]`. */
export interface UnitTexts {
  bytes: Uint8Array;
  starts: Uint32Array;
}

/** The texts of `ids`, in that order. */
export function unitTexts(table: WordTable, ids: ArrayLike<number>): UnitTexts {
  const bytes = new Uint8Array(table.start(table.size) + ids.length + COPY_SLACK).fill(32);
  const starts = new Uint32Array(ids.length + 1);
  for (let at = 0; at < ids.length; at++) {
    const [start, length] = [table.start(ids[at]), table.start(ids[at] + 1) - table.start(ids[at])];
    for (let byte = 0; byte < length; byte++) bytes[starts[at] + byte] = table.bytes[start + byte];
    starts[at + 1] = starts[at] + length + 1;
  }
  return { bytes, starts };
}

/** For writing a model under other names: these need not be in byte order, but must all differ. */
export function textsOfUnits(texts: string[]): UnitTexts {
  const table = new WordTable();
  return unitTexts(
    table,
    texts.map((text) => table.addText(text)),
  );
}

export function unitBytes({ bytes, starts }: UnitTexts, id: number): Uint8Array {
  return bytes.subarray(starts[id], starts[id + 1] - 1);
}

export function unitText({ bytes, starts }: UnitTexts, id: number): string {
  return textOf(bytes, starts[id], starts[id + 1] - 1);
}

export function ngramText(units: UnitTexts, ids: number[]): string {
  return ids.map((id) => unitText(units, id)).join(" ");
}

/** Returns each unit's id in `table`. */
export function addUnits(table: WordTable, { bytes, starts }: UnitTexts): Int32Array {
  return new Int32Array(starts.length - 1).map((_, unit) =>
    table.add(bytes, starts[unit], starts[unit + 1] - 1),
  );
}

/** Each unit's id in `table`, or `ABSENT`. */
export function findUnits(table: WordTable, { bytes, starts }: UnitTexts): Int32Array {
  return new Int32Array(starts.length - 1).map((_, unit) =>
    table.find(bytes, starts[unit], starts[unit + 1] - 1),
  );
}

export function unitTableOf(units: UnitTexts): WordTable {
  const table = new WordTable();
  addUnits(table, units);
  return table;
}

/** The ids of a table with the special symbols first and the rest in byte order. */
export function inByteOrder(table: WordTable): Int32Array {
  const ids = Int32Array.from({ length: table.size }, (_, id) => id);
  ids.subarray(SPECIAL_UNITS).sort((a, b) => table.compare(a, b));
  return ids;
}

/** The inverse of a permutation. */
export function ranksOf(ids: Int32Array): Int32Array {
  const ranks = new Int32Array(ids.length);
  ids.forEach((id, rank) => (ranks[id] = rank));
  return ranks;
}

/** Held-out sentences as ids, each from `<s>` to `</s>`, end to end. */
export type HeldOut = Int32Array;

/** A token that `units` lacks becomes `missing`. */
export function numberSentences(sentences: string[][], units: UnitTexts, missing = UNKNOWN_ID): HeldOut {
  const table = unitTableOf(units);
  const idOf = (token: string): number =>
    table.findText(token) === ABSENT ? missing : table.findText(token);
  return Int32Array.from(sentences.flatMap((tokens) => [START_ID, ...tokens.map(idOf), END_ID]));
}

export function sentencesOf(dev: HeldOut, units: UnitTexts): string[][] {
  const sentences: string[][] = [];
  for (const unit of dev) {
    if (unit === START_ID) sentences.push([]);
    else if (unit !== END_ID) sentences[sentences.length - 1].push(unitText(units, unit));
  }
  return sentences;
}
