/** Reads a KenLM file into memory, as it is. */
import { explainAllocation } from "../../../base/allocation.js";
import type { ByteReader } from "../../../base/byte-reader.js";
import { isValidUtf8, textOf } from "../../../base/bytes.js";
import { inputError } from "../../../base/errors.js";
import { SPECIAL_UNITS, type UnitTexts, newUnitTable, unitTexts } from "../../model/vocabulary.js";
import { damagedError, readHeader } from "./header.js";
import type { Structure } from "./names.js";
import { type ReadOptions, type Tables, readTables } from "./read-tables.js";
import { findWord, wordCountOf } from "./word-index.js";

export interface KenlmFile extends Omit<Tables, "index"> {
  name: string;
  /** The units' texts, or the index of their hashes if the file has no more. */
  vocabulary: UnitTexts | Int32Array;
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
    const wordCount = wordCountOf(tables.structure, index);
    if (wordCount === 0 || wordCount > tables.counts[0] + +isProbing) throw damagedError(name);
    if (opening.hasWords) return { ...tables, name, ...readWords(await reader.rest(), wordCount, name) };
    return { ...tables, name, vocabulary: index, words: hashedWords(tables.structure, index) };
  } catch (error) {
    throw explainAllocation(error, name);
  } finally {
    await reader.close();
  }
}

/** For all that needs to list the units. */
export function unitsOf({ vocabulary, name }: KenlmFile): UnitTexts {
  if (!(vocabulary instanceof Int32Array)) return vocabulary;
  throw inputError(
    "unsupported",
    "this KenLM file was saved without its words, so it can score text but not list its units",
    "Give the ARPA file that it was made from, or run build_binary without -v",
    { file: name },
  );
}

/** Without texts, the units after the special symbols are the file's words in its own order. */
function hashedWords(structure: Structure, index: Int32Array): Int32Array {
  const words = new Int32Array(SPECIAL_UNITS + wordCountOf(structure, index)).map(
    (_, unit) => unit - SPECIAL_UNITS,
  );
  words.set(
    newUnitTable()
      .texts()
      .map((symbol) => Math.max(findWord(structure, index, symbol), 0)),
  );
  return words;
}

/** A special symbol that the file lacks stands for `<unk>`. */
function readWords(list: Uint8Array, count: number, file: string): Pick<KenlmFile, "vocabulary" | "words"> {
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
  return { vocabulary: unitTexts(table, ids), words: words.subarray(0, table.size) };
}
