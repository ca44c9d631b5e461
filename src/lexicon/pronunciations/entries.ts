/** A lexicon's lines on their way to pronunciations. */
import type { ListLine } from "../../text/tables/rows.js";

export interface LexiconEntry {
  row: ListLine;
  word: string;
  /** What follows the word. Comments and numbers are among them until they are told from phones. */
  phones: string[];
  probability?: number;
}

/** Any other number, such as `1`, can be a phone. */
export function isDecimal(field: string): boolean {
  return field.length > 1 && /^-?(\d*[.,]\d+(e[-+]?\d+)?|\d+e[-+]\d+)$/i.test(field);
}

export function decimalOf(field: string): number {
  return Number(field.replace(",", "."));
}
