/** Reads a KenLM file into memory, as it is. */
import type { ByteReader } from "../../../base/byte-reader.js";
import { isValidUtf8, textOf } from "../../../base/bytes.js";
import { inputError } from "../../../base/errors.js";
import { type UnitTexts, newUnitTable, unitTexts } from "../../model/vocabulary.js";
import { damagedError, readHeader } from "./header.js";
import { type ReadOptions, type Tables, readTables } from "./read-tables.js";

export interface KenlmFile extends Omit<Tables, "index"> {
  name: string;
  units: UnitTexts;
  /** The file's id of each unit. */
  words: Int32Array;
  /** Given where threads share them. */
  suffixLinks?: Int32Array;
}

export async function readKenlm(reader: ByteReader, name: string, options: ReadOptions): Promise<KenlmFile> {
  try {
    const opening = await readHeader(reader, name);
    const { index, ...tables } = await readTables(reader, opening, name, options);
    const isProbing = tables.structure === "probing";
    const wordCount = isProbing ? index[1] >>> 0 : (index[0] >>> 0) + 1;
    if (wordCount > tables.counts[0] + +isProbing) throw damagedError(name);
    return { ...tables, name, ...readWords(await reader.rest(), wordCount, name) };
  } finally {
    await reader.close();
  }
}

/** A special symbol that the file lacks stands for `<unk>`. */
function readWords(list: Uint8Array, count: number, file: string): Pick<KenlmFile, "units" | "words"> {
  if (textOf(list, 0, 6) !== "<unk>\0" || list.at(-1) !== 0) throw damagedError(file);
  if (!isValidUtf8(list))
    throw inputError(
      "invalid-encoding",
      "the words of this KenLM file are not UTF-8",
      "Give the ARPA file that it was made from, with 'encoding'",
      { file },
    );
  const table = newUnitTable();
  const words = new Int32Array(count + table.size);
  let word = 0;
  for (let start = 0, end; start < list.length; start = end + 1) {
    end = list.indexOf(0, start);
    if (end === start) throw damagedError(file);
    words[table.add(list, start, end)] = word++;
  }
  if (word !== count) throw damagedError(file);
  const ids = Int32Array.from({ length: table.size }, (_, id) => id);
  return { units: unitTexts(table, ids), words: words.subarray(0, table.size) };
}
