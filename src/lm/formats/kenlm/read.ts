/** Reads a KenLM file into memory, as it is. */
import type { ByteReader } from "../../../base/byte-reader.js";
import { isValidUtf8, textOf, viewOf } from "../../../base/bytes.js";
import { type Control, Meter } from "../../../base/control.js";
import { inputError } from "../../../base/errors.js";
import { sum } from "../../../base/math/arrays.js";
import { type UnitTexts, newUnitTable, unitTexts } from "../../model/vocabulary.js";
import { type Header, damagedError, readHeader } from "./header.js";
import { sectionSizes } from "./layout.js";

export interface KenlmFile extends Header {
  name: string;
  /** One for each order. */
  tables: Int32Array[];
  units: UnitTexts;
  /** The file's id of each unit. */
  words: Int32Array;
  /** Given where threads share them. */
  suffixLinks?: Int32Array;
}

export async function readKenlm(
  reader: ByteReader,
  name: string,
  options: Control & { memory?: number },
): Promise<KenlmFile> {
  try {
    const header = await readHeader(reader, name);
    const [indexBytes, ...sizes] = sectionSizes(header, name);
    if (sum(sizes) > (options.memory ?? Infinity)) {
      const cause = `the model takes ${Math.ceil(sum(sizes) / 2 ** 20)} MB, more than 'memory' leaves for it`;
      throw inputError("out-of-memory", cause, "Raise that, or give the ARPA file", { file: name });
    }
    const index = await reader.take(indexBytes);
    const wordCount =
      header.structure === "probing"
        ? viewOf(index).getUint32(4, true)
        : viewOf(index).getUint32(0, true) + 1;
    const tables: Int32Array[] = [];
    const meter = new Meter(options, "reading the model", "bytes", sum(sizes));
    for (const size of sizes) {
      tables.push(new Int32Array((await reader.take(size)).buffer));
      meter.add(size);
    }
    if (wordCount > header.counts[0] + +(header.structure === "probing")) throw damagedError(name);
    return { ...header, name, tables, ...readWords(await reader.rest(), wordCount, name) };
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
