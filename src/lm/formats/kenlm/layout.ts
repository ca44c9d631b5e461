/**
 * What follows the header: an index of the words' hashes, a table for each order, and the words, each ended by a zero.
 * Word 0 is `<unk>`. A back-off of minus zero says that the n-gram is no history.
 */
import { inputError } from "../../../base/errors.js";
import { sum } from "../../../base/math/arrays.js";
import { binsBytes } from "./bins.js";
import { bitsFor } from "./bits.js";
import type { Header } from "./header.js";
import { lowBitsOf, pointersBytes } from "./pointers.js";

/** What one array of bytes can hold. */
const MAX_TABLE_BYTES = 2 ** 32 - 8;
/** Entries and states are 32-bit integers. */
const MAX_ENTRIES = 2 ** 31 - 2;

/** In bytes. The file has the index, the bins, and then each order's pointers and table. What it lacks takes 0. */
export interface Layout {
  index: number;
  bins: number;
  pointers: number[];
  tables: number[];
}

export function layoutOf(header: Header, file?: string): Layout {
  const { counts, quantization, pointerBits } = header;
  const [index, ...tables] = header.structure === "probing" ? probingSizes(header) : trieSizes(header);
  const refuse = (what: string): Error =>
    inputError(
      "over-limit",
      `${what} in KenLM's form, which is morphlm's limit`,
      "Use the ARPA file, or prune it",
      { file },
    );
  const bins = quantization ? binsBytes(quantization, counts.length) : 0;
  if (![index, bins, ...tables].every((size) => size <= MAX_TABLE_BYTES))
    throw refuse("an order of the model takes over 4 GB");
  const entries = entryCounts(header);
  if (Math.max(entries.at(-1)!, sum(entries.slice(0, -1))) > MAX_ENTRIES)
    throw refuse("the model has over 2³¹ entries");
  const pointers = counts.map((_, at) =>
    pointerBits !== undefined && at > 0 && at + 1 < counts.length
      ? pointersBytes(counts[at + 1], lowBitsOf(counts, at + 1, pointerBits))
      : 0,
  );
  return { index, bins, pointers, tables };
}

/** The bytes of the n-grams. */
export function modelBytes({ bins, pointers, tables }: Layout): number {
  return bins + sum(pointers) + sum(tables);
}

/** How many n-grams each order's table has room for. */
export function entryCounts({ structure, counts, multiplier }: Header): number[] {
  if (structure === "trie") return counts;
  return counts.map((count, at) => (at === 0 ? count + 1 : bucketCount(count, multiplier)));
}

/**
 * Probing: a unigram is its probability and back-off, at its id. A longer n-gram is its key and those, in a table with
 * linear probing where a key of zero is empty. A probability's sign is cleared if a longer n-gram ends in this one.
 */
function probingSizes({ counts, multiplier }: Header): number[] {
  const tables = counts.map((count, at) =>
    at === 0 ? 8 * (count + 1) : 4 * entryWords(at + 1, counts.length) * bucketCount(count, multiplier),
  );
  return [8 + 12 * bucketCount(counts[0], multiplier), ...tables];
}

/** The top order has no back-offs. */
export function entryWords(order: number, top: number): number {
  return order === top ? 3 : 4;
}

function bucketCount(entries: number, multiplier: number): number {
  return Math.max(entries + 1, Math.floor(Math.fround(multiplier * Math.fround(entries))));
}

/**
 * Trie: n-grams run backwards, so an entry's children are the n-grams that end in it, sorted by their first word.
 * Words are numbered in the order of their hashes. A unigram is its probability, its back-off and, in 64 bits, its
 * first child. Each order ends with an entry that only says where the last one's children end.
 */
function trieSizes(header: Header): number[] {
  const { counts } = header;
  const tables = counts.map((count, at) =>
    at === 0 ? 16 * (count + 2) : Math.ceil(((count + 1) * packingOf(header, at + 1).entryBits) / 8) + 8,
  );
  return [8 + 8 * counts[0], ...tables];
}

/**
 * A longer n-gram of a trie is packed as its first word, its probability without the sign, its back-off and its first
 * child. If it is quantized, the bin of its back-off and then that of its probability stand for the two numbers.
 */
export interface Packing {
  entryBits: number;
  childBits: number;
  wordMask: number;
  childMask: number;
  /** Where the fields start, in bits. */
  probabilityAt: number;
  backoffAt: number;
  childAt: number;
}

export function packingOf({ counts, quantization, pointerBits }: Header, order: number): Packing {
  if (order === 1)
    return {
      entryBits: 128,
      childBits: 32,
      wordMask: 0,
      childMask: -1,
      probabilityAt: 0,
      backoffAt: 32,
      childAt: 64,
    };
  const [wordBits, childBits] = [bitsFor(counts[0]), lowBitsOf(counts, order, pointerBits)];
  const probabilityBits = quantization?.probabilityBits ?? 31;
  const backoffBits = order === counts.length ? 0 : (quantization?.backoffBits ?? 32);
  const childAt = wordBits + probabilityBits + backoffBits;
  return {
    entryBits: childAt + childBits,
    childBits,
    wordMask: (2 ** wordBits - 1) | 0,
    childMask: (2 ** childBits - 1) | 0,
    probabilityAt: wordBits + (quantization ? backoffBits : 0),
    backoffAt: wordBits + (quantization ? 0 : probabilityBits),
    childAt,
  };
}
