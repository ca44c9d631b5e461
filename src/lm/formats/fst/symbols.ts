import { inputError, quote } from "../../../base/errors.js";
import { type LineOptions, forEachLine } from "../../../system/io/lines.js";
import { splitAtSpaces } from "../../../text/symbols.js";
import type { Symbols } from "./fst.js";

const LARGEST_LABEL = 2 ** 31 - 2;

/** Reads OpenFst's text table, as Kaldi's `words.txt` is. */
export async function readSymbols(file: string, options: LineOptions): Promise<Symbols> {
  const symbols: Symbols = new Map();
  const taken = new Set<number>();
  await forEachLine(
    file,
    (text, place) => {
      const [symbol, number, more] = splitAtSpaces(text);
      const label = /^\d+$/.test(number) && more === undefined ? Number(number) : Infinity;
      if (label > LARGEST_LABEL)
        throw inputError(
          "malformed-line",
          `${quote(text)} is not a symbol and its number`,
          "Give Kaldi's words.txt or icefall's tokens.txt",
          place,
        );
      if (symbols.has(symbol) || taken.has(label))
        throw inputError(
          "duplicate-entry",
          `${quote(text)} repeats a symbol or a number`,
          "Give each symbol a number of its own",
          place,
        );
      symbols.set(symbol, label);
      taken.add(label);
    },
    options,
  );
  return symbols;
}
