/** Reads a NumPy array, a few frames at a time. */
import { type ByteReader, StreamReader } from "../../base/byte-reader.js";
import { inputError, quote } from "../../base/errors.js";
import { decompress } from "../../system/io/decompress.js";
import { type Input, openFile } from "../../system/io/source.js";
import { fromHalves } from "./tensor.js";

const MAGIC = "\x93NUMPY";
const MOST_HEADER_BYTES = 1 << 16;
const CHUNK_BYTES = 1 << 20;
const SAVE = "Save each utterance with numpy.save";

interface NpyHeader {
  /** As NumPy writes it, such as `<f4`. */
  type: string;
  itemBytes: number;
  isBigEndian: boolean;
  isByColumn: boolean;
  shape: number[];
}

/** An array whose header has been read. */
export class NpyReader {
  constructor(
    readonly header: NpyHeader,
    private readonly reader: StreamReader,
    private readonly file: string,
  ) {}

  expectFloats(): void {
    const { type } = this.header;
    if (!/^[<>=]f[248]$/.test(type))
      throw inputError(
        "wrong-kind",
        `the array holds ${quote(type)}, and not float16, float32 or float64`,
        "Give only the model's scores, before any argmax. A batch's lengths go in 'lengths'",
        { file: this.file },
      );
  }

  /** The next `count` frames. An array that is stored by column has no whole frame before its end. */
  async *frames(count: number, width: number): AsyncGenerator<Float32Array | Float64Array> {
    const { header, reader } = this;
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
  }

  async skip(numbers: number): Promise<void> {
    for (let left = numbers * this.header.itemBytes; left > 0; left -= CHUNK_BYTES)
      await this.reader.take(Math.min(left, CHUNK_BYTES));
  }

  /** The whole array as counts of frames. */
  async lengths(): Promise<number[]> {
    const { type, itemBytes, isBigEndian, shape } = this.header;
    if (!/^[<>=|][iu][1248]$/.test(type) || shape.length > 1)
      throw inputError(
        "wrong-kind",
        `the lengths are ${quote(type)} in the shape (${shape.join(", ")}), and no list of whole numbers`,
        "Save each utterance's count of frames, as integers",
        { file: this.file },
      );
    const bytes = await this.reader.take((shape[0] ?? 1) * itemBytes);
    // A negative length is read as one that is too long, and refused as that.
    return Array.from({ length: shape[0] ?? 1 }, (_, at) => {
      const digits = bytes.subarray(at * itemBytes, (at + 1) * itemBytes);
      return (isBigEndian ? digits : digits.toReversed()).reduce((value, digit) => 256 * value + digit, 0);
    });
  }

  async expectEnd(): Promise<void> {
    if (!(await this.reader.isAtEnd()))
      throw inputError("damaged-file", "there is more after the array", `${SAVE}, in a file of its own`, {
        file: this.file,
      });
  }
}

/** Gives the array to `use`, and closes it. */
export async function withArray<Result>(
  input: Input,
  use: (array: NpyReader) => Result | Promise<Result>,
  signal?: AbortSignal,
): Promise<Result> {
  const cutOff = (): Error =>
    inputError("damaged-file", "the array is cut off", "Get a whole copy, or save it again", {
      file: input.name,
    });
  const reader = new StreamReader(decompress(openFile(input, { signal })).bytes, cutOff);
  try {
    return await use(new NpyReader(await readHeader(reader, input.name), reader, input.name));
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
        ? "this is a zip archive, which can be read only from a file that is named .npz"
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
  return {
    type,
    itemBytes: Number(type.slice(2)),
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
