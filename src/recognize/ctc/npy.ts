/** Reads a NumPy array of frames by labels, a few frames at a time. */
import { type ByteReader, StreamReader } from "../../base/byte-reader.js";
import { inputError, quote } from "../../base/errors.js";
import { decompress } from "../../system/io/decompress.js";
import { type Input, openFile } from "../../system/io/source.js";
import { type Frames, framesAndLabels, fromHalves } from "./tensor.js";

const MAGIC = "\x93NUMPY";
const MOST_HEADER_BYTES = 1 << 16;
const CHUNK_BYTES = 1 << 20;
const SAVE = "Save each utterance with numpy.save";

interface NpyHeader {
  itemBytes: number;
  isBigEndian: boolean;
  isByColumn: boolean;
  shape: number[];
}

/** Gives the file's frames to `use`, and closes it. */
export async function withFrames<Result>(
  input: Input,
  use: (frames: Frames) => Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const place = { file: input.name };
  const cutOff = (): Error =>
    inputError("damaged-file", "the array is cut off", "Get a whole copy, or save it again", place);
  const reader = new StreamReader(decompress(openFile(input, { signal })).bytes, cutOff);
  try {
    const header = await readHeader(reader, input.name);
    const [count, width] = framesAndLabels(header.shape, input.name);
    async function* chunks(): AsyncGenerator<Float32Array | Float64Array> {
      // By column, no frame is whole before the file's end.
      const step = header.isByColumn ? count : Math.ceil(CHUNK_BYTES / (width * header.itemBytes));
      for (let done = 0; done < count; done += step) {
        const values = numbersOf(
          await reader.take(Math.min(step, count - done) * width * header.itemBytes),
          header,
        );
        yield header.isByColumn
          ? values.map((_, at) => values[(at % width) * count + Math.floor(at / width)])
          : values;
      }
      if (!(await reader.isAtEnd()))
        throw inputError(
          "damaged-file",
          "there is more after the array",
          `${SAVE}, in a file of its own`,
          place,
        );
    }
    return await use({ width, count, chunks: chunks() });
  } finally {
    await reader.close();
  }
}

async function readHeader(reader: ByteReader, file: string): Promise<NpyHeader> {
  const take = async (length: number): Promise<Buffer> => Buffer.from(await reader.take(length));
  const start = await take(8);
  if (start.toString("latin1", 0, 6) !== MAGIC) {
    const isZip = start.toString("latin1", 0, 2) === "PK";
    throw inputError(
      "wrong-kind",
      isZip
        ? "this is a zip archive, as .npz and PyTorch's files are, and no .npy array"
        : "this is not a .npy array",
      SAVE,
      { file },
    );
  }
  const lengthBytes = start[6] === 1 ? 2 : 4;
  const length = (await take(lengthBytes)).readUIntLE(0, lengthBytes);
  const text = length > MOST_HEADER_BYTES ? "" : (await take(length)).toString("latin1");
  const [type, order, shape] = [
    /'descr':\s*'([^']*)'/,
    /'fortran_order':\s*(True|False)/,
    /'shape':\s*\(([\dL,\s]*)\)/,
  ].map((pattern) => pattern.exec(text)?.[1]);
  if (type === undefined || order === undefined || shape === undefined)
    throw inputError("damaged-file", "the array's header is damaged, or not that of plain numbers", SAVE, {
      file,
    });
  if (!/^[<>=]f[248]$/.test(type))
    throw inputError(
      "wrong-kind",
      `the array holds ${quote(type)}, and not float16, float32 or float64`,
      "Save the model's scores, before any argmax",
      { file },
    );
  return {
    itemBytes: Number(type[2]),
    isBigEndian: type[0] === ">",
    isByColumn: order === "True",
    shape: (shape.match(/\d+/g) ?? []).map(Number),
  };
}

function numbersOf(
  { buffer, length }: Uint8Array,
  { itemBytes, isBigEndian }: NpyHeader,
): Float32Array | Float64Array {
  const bytes = Buffer.from(buffer, 0, length);
  const count = bytes.length / itemBytes;
  if (itemBytes === 8) return new Float64Array((isBigEndian ? bytes.swap64() : bytes).buffer, 0, count);
  if (itemBytes === 4) return new Float32Array((isBigEndian ? bytes.swap32() : bytes).buffer, 0, count);
  return fromHalves(new Uint16Array((isBigEndian ? bytes.swap16() : bytes).buffer, 0, count));
}
