/** Reads a KenLM file into memory, as it is. */
import { isUtf8 } from "node:buffer";
import { open } from "node:fs/promises";
import { type Control, Meter } from "../../../base/control.js";
import { inputError } from "../../../base/errors.js";
import { sum } from "../../../base/math/arrays.js";
import { type ByteReader, FileReader, StreamReader } from "../../../system/io/byte-reader.js";
import { decompress } from "../../../system/io/decompress.js";
import { type Input, openFile } from "../../../system/io/source.js";
import { type UnitTexts, newUnitTable, unitTexts } from "../../model/vocabulary.js";
import { type Header, SIGNATURE, damagedError, readHeader } from "./header.js";
import { sectionSizes } from "./layout.js";

export interface KenlmFile extends Header {
  name: string;
  /** One for each order. */
  tables: Int32Array[];
  units: UnitTexts;
  /** The file's id of each unit. */
  words: Int32Array;
}

export async function readKenlm(input: Input, options: Control & { memory?: number }): Promise<KenlmFile> {
  const { name } = input;
  const reader = await openReader(input, options);
  try {
    const header = await readHeader(reader, name);
    const [indexBytes, ...sizes] = sectionSizes(header, name);
    if (sum(sizes) > (options.memory ?? Infinity)) {
      const cause = `the model takes ${Math.ceil(sum(sizes) / 2 ** 20)} MB, more than 'memory' leaves for it`;
      throw inputError("out-of-memory", cause, "Raise that, or give the ARPA file", { file: name });
    }
    const index = await reader.take(indexBytes);
    const wordCount = header.structure === "probing" ? index.readUInt32LE(4) : index.readUInt32LE(0) + 1;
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

async function openReader(input: Input, options: Control): Promise<ByteReader> {
  const cutOff = (): Error => damagedError(input.name);
  if (input.path !== undefined) {
    const file = await open(input.path);
    const { buffer } = await file.read(Buffer.alloc(SIGNATURE.length), 0, SIGNATURE.length, 0);
    if (buffer.toString("latin1") === SIGNATURE) return new FileReader(file, input.size!, cutOff);
    await file.close();
  }
  return new StreamReader(decompress(openFile(input, options)).bytes, cutOff);
}

/** A special symbol that the file lacks stands for `<unk>`. */
function readWords(list: Buffer, count: number, file: string): Pick<KenlmFile, "units" | "words"> {
  if (list.toString("latin1", 0, 6) !== "<unk>\0" || list.at(-1) !== 0) throw damagedError(file);
  if (!isUtf8(list))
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
