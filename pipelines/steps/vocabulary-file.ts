import { usageError } from "../../src/io/errors.js";
import { forEachLine } from "../../src/io/lines.js";
import type { ListedUnits } from "../../src/ngram/counting/encoded-corpus.js";
import { splitAtSpaces } from "../../src/text/symbols.js";

/** Units parted by any white space. A Kaldi symbol table, with an id after each unit, gives its units. */
export async function readVocabulary(file: string): Promise<ListedUnits> {
  const rows: string[][] = [];
  await forEachLine(file, (text) => rows.push(splitAtSpaces(text)));
  const isTable = rows.length > 1 && rows.every((row) => row.length === 2 && /^\d+$/.test(row[1]));
  const units = isTable
    ? rows.map(([unit]) => unit).filter((unit) => !/^(<eps>|#\d+)$/.test(unit))
    : rows.flat();
  if (units.length === 0) throw usageError(`${file} lists no units`, "Give one on each line");
  return { units, closed: true };
}
