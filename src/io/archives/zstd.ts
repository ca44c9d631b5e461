/** Zstandard (RFC 8878). The decoder checks no sums and hides its frames, so they are walked here, a block at a time. */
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

function isSkippable(magic: Buffer): boolean {
  return (magic.readUInt32LE() & ~0xf) === SKIPPABLE_MAGIC;
}

async function* unzstd(bytes: Bytes): AsyncGenerator<Buffer> {
  const [{ Decompress }, { default: loadHashes }] = await Promise.all([
    import("fzstd"),
    import("xxhash-wasm"),
  ]);
  const hashes = await loadHashes();
  const reader = new ByteReader(bytes);
  try {
    while (!(await reader.isAtEnd())) {
      const magic = await reader.take(4);
      if (isSkippable(magic)) {
        await reader.skip((await reader.take(4)).readUInt32LE());
        continue;
      }
      const { header, hasChecksum } = await readHeader(magic, reader);
      const [hash, ready] = [hashes.create64(), [] as Buffer[]];
      const decoder = new Decompress((block) => ready.push(Buffer.from(block)));
      decoder.push(header);
      for (let isLast = false; !isLast;) {
        const start = await reader.take(3);
        const fields = start.readUIntLE(0, 3);
        isLast = (fields & 1) === 1;
        const body = await reader.take(((fields >> 1) & 3) === RUN_BLOCK ? 1 : fields >> 3);
        const checksum = await reader.take(isLast && hasChecksum ? 4 : 0);
        decoder.push(Buffer.concat([start, body, checksum]), isLast);
        for (const block of ready) hash.update(block);
        if (checksum.length && checksum.readUInt32LE() !== Number(BigInt.asUintN(32, hash.digest())))
          throw new Error("wrong checksum");
        yield* ready.splice(0).filter((block) => block.length > 0);
      }
    }
  } finally {
    await reader.close();
  }
}

async function readHeader(
  magic: Buffer,
  reader: ByteReader,
): Promise<{ header: Buffer; hasChecksum: boolean }> {
  if (magic.readUInt32LE() !== FRAME_MAGIC) throw new Error("no frame starts here");
  const [flags] = await reader.take(1);
  const isOneSegment = (flags & 0x20) !== 0;
  const window = await reader.take(isOneSegment ? 0 : 1);
  const dictionary = await reader.take([0, 1, 2, 4][flags & 3]);
  const size = await reader.take([+isOneSegment, 2, 4, 8][flags >> 6]);
  if (dictionary.some(Boolean)) throw new Unsupported("a dictionary", " -D DICTIONARY");
  const windowBytes = isOneSegment
    ? size.reduceRight((value, byte) => 256 * value + byte, 0)
    : 2 ** (10 + (window[0] >> 3)) * (1 + (window[0] & 7) / 8);
  if (windowBytes > LARGEST_WINDOW) throw new Unsupported("a window of over 128 MiB", " --long=31");
  return {
    header: Buffer.concat([magic, Buffer.of(flags), window, dictionary, size]),
    hasChecksum: (flags & 4) !== 0,
  };
}

/** Takes a stream in pieces of given lengths. */
class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(bytes: Bytes) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  async isAtEnd(): Promise<boolean> {
    return !(await this.fill(1));
  }

  async take(length: number): Promise<Buffer> {
    if (!(await this.fill(length))) throw new Error("cut off");
    const piece = this.held.subarray(0, length);
    this.held = this.held.subarray(length);
    return piece;
  }

  async skip(length: number): Promise<void> {
    while (length > 0) length -= (await this.take(Math.min(length, 1 << 16))).length;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }

  private async fill(length: number): Promise<boolean> {
    while (this.held.length < length) {
      const { done, value } = await this.chunks.next();
      if (done) return false;
      this.held = Buffer.concat([this.held, value]);
    }
    return true;
  }
}
