/** Reads the sections of a KenLM file that lie between its header and its words. */
import type { ByteReader } from "../../../base/byte-reader.js";
import { type Control, Meter } from "../../../base/control.js";
import { inputError } from "../../../base/errors.js";
import { clamp } from "../../../base/math/arrays.js";
import { BINS_HEAD_BYTES, readBinsHead } from "./bins.js";
import type { Header, Opening } from "./header.js";
import { type Layout, layoutOf, modelBytes } from "./layout.js";
import { ANY_POINTER_BITS, POINTERS_HEAD_BYTES, readHighStarts, readPointersHead } from "./pointers.js";

export interface Tables extends Header {
  /** The hashes of the words. */
  index: Int32Array;
  /** Those of a quantized trie's bins. */
  centres: Float32Array;
  /** For each order whose pointers are compressed, the entry at which each value of their high bits starts. */
  highStarts: Int32Array[];
  /** One for each order. */
  tables: Int32Array[];
}

export interface ReadOptions extends Control {
  memory?: number;
}

export async function readTables(
  reader: ByteReader,
  { structure, counts, multiplier, isQuantized, hasCompressedPointers }: Opening,
  file: string,
  options: ReadOptions,
): Promise<Tables> {
  // Until the sections tell their bits, the layout is the smallest that they could give.
  const header: Header = { structure, counts, multiplier };
  if (isQuantized) header.quantization = { probabilityBits: 1, backoffBits: 1 };
  if (hasCompressedPointers) header.pointerBits = ANY_POINTER_BITS;
  const index = new Int32Array((await reader.take(layoutOf(header, file).index)).buffer);
  if (isQuantized) header.quantization = readBinsHead(await reader.take(BINS_HEAD_BYTES), file);
  let layout = layoutWithin(options.memory, header, file);

  const total = modelBytes(layout) - (isQuantized ? BINS_HEAD_BYTES : 0);
  const meter = new Meter(options, "reading the model", "bytes", total);
  // All before this is a multiple of eight bytes, which is all that the padding depends on.
  let position = 0;
  const take = async (size: number): Promise<Uint8Array> => {
    const bytes = await reader.take(size);
    meter.add(clamp(total - position, 0, size));
    position += size;
    return bytes;
  };
  const centres = new Float32Array((await take(isQuantized ? layout.bins - BINS_HEAD_BYTES : 0)).buffer);
  const highStarts: Int32Array[] = counts.map(() => new Int32Array(0));
  const tables: Int32Array[] = [];
  for (let at = 0; at < counts.length; at++) {
    if (layout.pointers[at] > 0) {
      const pointerBits = readPointersHead(await take(POINTERS_HEAD_BYTES), file);
      if (at === 1) layout = layoutWithin(options.memory, Object.assign(header, { pointerBits }), file);
      const start = position;
      highStarts[at] = readHighStarts(
        await take(layout.pointers[at] - POINTERS_HEAD_BYTES),
        start,
        counts[at],
        file,
      );
    }
    tables.push(new Int32Array((await take(layout.tables[at])).buffer));
  }
  return { ...header, index, centres, highStarts, tables };
}

function layoutWithin(memory: number | undefined, header: Header, file: string): Layout {
  const layout = layoutOf(header, file);
  if (modelBytes(layout) <= (memory ?? Infinity)) return layout;
  const cause = `the model takes ${Math.ceil(modelBytes(layout) / 2 ** 20)} MB, more than 'memory' leaves for it`;
  throw inputError("out-of-memory", cause, "Raise that, or give the ARPA file", { file });
}
