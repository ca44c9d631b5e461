/** Zstandard (RFC 8878). The decoder cannot wait for input, so frames are walked here and it gets a whole block at a time. */
import type { ZSTDDecoder } from "zstddec/stream";
import { StreamReader } from "../../../base/byte-reader.js";
import { bufferOf } from "../buffer.js";
import type { Bytes } from "../source.js";
import { type Codec, Unsupported } from "./codec.js";

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
/** As for `zstd` itself without `--long`. */
const LARGEST_WINDOW = 128 << 20;
const RUN_BLOCK = 1;

export const zstd: Codec = {
  name: "zstd",
  matches: (head) => head.length >= 4 && (head.readUInt32LE() === FRAME_MAGIC || isSkippable(head)),
  expand: unzstd,
};

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => 256 * value + byte, 0);
}

function isSkippable(magic: Uint8Array): boolean {
  return (littleEndian(magic.subarray(0, 4)) & ~0xf) === SKIPPABLE_MAGIC;
}

async function* unzstd(bytes: Bytes): AsyncGenerator<Buffer> {
  const decoder = await loadZstd();
  const reader = new StreamReader(bytes, () => new Error("cut off"));
  try {
    while (!(await reader.isAtEnd())) {
      const magic = await reader.take(4);
      if (isSkippable(magic)) {
        let left = littleEndian(await reader.take(4));
        while (left > 0) left -= (await reader.take(Math.min(left, 1 << 16))).length;
        continue;
      }
      yield* blocksOfFrame(magic, reader, decoder);
    }
  } finally {
    await reader.close();
  }
}

export async function loadZstd(): Promise<ZSTDDecoder> {
  const decoder = new (await import("zstddec/stream")).ZSTDDecoder();
  await decoder.init();
  return decoder;
}

async function* blocksOfFrame(
  magic: Uint8Array,
  reader: StreamReader,
  decoder: ZSTDDecoder,
): AsyncGenerator<Buffer> {
  const { header, hasChecksum } = await readHeader(magic, reader);
  let given: Uint8Array | undefined;
  function* input(): Generator<Uint8Array> {
    for (let block; (block = given);) {
      given = undefined;
      yield block;
    }
  }
  const output = decoder.decodeStreaming(input());
  let isWhole = false;
  try {
    for (let isLast = false, before: Uint8Array = header; !isLast; before = new Uint8Array(0)) {
      const start = await reader.take(3);
      const fields = littleEndian(start);
      isLast = (fields & 1) === 1;
      const body = await reader.take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3);
      given = Buffer.concat([before, start, body, await reader.take(isLast && hasChecksum ? 4 : 0)]);
      const block = output.next().value as Uint8Array;
      // The decoder reports a fault only by leaving its input unread.
      if (given || (isLast && !(isWhole = output.next().done === true))) throw new Error("damaged");
      if (block.length > 0) yield bufferOf(block);
    }
  } finally {
    given = undefined;
    try {
      // It frees its window when its input ends.
      if (!isWhole) output.next();
    } catch {
      // It then says that the frame is unfinished, which is known.
    }
  }
}

async function readHeader(
  magic: Uint8Array,
  reader: StreamReader,
): Promise<{ header: Buffer; hasChecksum: boolean }> {
  if (littleEndian(magic) !== FRAME_MAGIC) throw new Error("no frame starts here");
  const [flags] = await reader.take(1);
  const isOneSegment = (flags & 0x20) !== 0;
  const window = await reader.take(isOneSegment ? 0 : 1);
  const dictionary = await reader.take([0, 1, 2, 4][flags & 3]);
  const size = await reader.take([+isOneSegment, 2, 4, 8][flags >> 6]);
  if (dictionary.some(Boolean)) throw new Unsupported("a dictionary", " -D DICTIONARY");
  const windowBytes = isOneSegment
    ? littleEndian(size)
    : 2 ** (10 + (window[0] >> 3)) * (1 + (window[0] & 7) / 8);
  if (windowBytes > LARGEST_WINDOW) throw new Unsupported("a window of over 128 MiB", " --long=31");
  return {
    header: Buffer.concat([magic, Buffer.of(flags), window, dictionary, size]),
    hasChecksum: (flags & 4) !== 0,
  };
}
