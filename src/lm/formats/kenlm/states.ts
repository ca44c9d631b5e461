/**
 * A state is where its history lies in the file: the n-gram's entry in its table, after the entries of the lower orders.
 * So states need no numbering, and take no more memory however many are met.
 */
import { explainAllocation } from "../../../base/allocation.js";
import { NO_HISTORY } from "../../model/language-model.js";
import type { OrderedTables } from "./by-order.js";
import type { Header } from "./header.js";
import { entryCounts } from "./layout.js";
import type { KenlmFile } from "./read.js";

export interface StateTables extends OrderedTables {
  /** The entry of the n-gram that the last look-up found, if that was for `place` alone. */
  entryAt(place: number): number;
  backoff(order: number, entry: number): number;
  /** For an order above 1. `suffix` is the entry of the n-gram without that word. */
  firstWord(order: number, entry: number, suffix: number): number;
}

/** By the length of a history, its first state. The last is the number of states. */
export function firstStates(header: Header): Int32Array {
  const firsts = [NO_HISTORY, NO_HISTORY + 1];
  for (const count of entryCounts(header).slice(0, -1)) firsts.push(firsts.at(-1)! + count);
  return Int32Array.from(firsts);
}

/**
 * For each state, the entry of its history's suffix, which is all that the file does not tell. It is filled as states
 * are met, and the system lends its pages only then. Threads may share one, as they all write the same numbers.
 */
export function newSuffixLinks(file: KenlmFile, isShared = false): Int32Array {
  const bytes = 4 * firstStates(file).at(-1)!;
  try {
    return new Int32Array(isShared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes));
  } catch (error) {
    throw explainAllocation(error, file.name);
  }
}
