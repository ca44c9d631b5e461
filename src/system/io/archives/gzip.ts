import { type Gunzip, createGunzip } from "node:zlib";
import type { Bytes } from "../source.js";
import type { Codec } from "./codec.js";

export const gzip: Codec = {
  name: "gzip",
  matches: (head) => head[0] === 0x1f && head[1] === 0x8b,
  expand: gunzip,
};

/** Zlib takes a zero after a member for the end of the file. Tapes and tar pad with zeros, and more members may follow. */
async function* gunzip(bytes: Bytes): AsyncGenerator<Buffer> {
  const chunks = bytes[Symbol.asyncIterator]();
  try {
    for (let rest = await afterZeros(Buffer.alloc(0), chunks); rest;) {
      const inflater = createGunzip({ chunkSize: 1 << 19 });
      const unused = feed(inflater, rest, chunks).catch((error: Error) => void inflater.destroy(error));
      yield* inflater;
      rest = await unused.then((left) => left && afterZeros(left, chunks));
    }
  } finally {
    // Not awaited: it would wait behind a read that is under way.
    chunks.return?.().catch(() => {});
  }
}

/** Returns what is left of the chunk in which the inflater stopped, if it did. */
async function feed(
  inflater: Gunzip,
  first: Buffer,
  chunks: AsyncIterator<Buffer>,
): Promise<Buffer | undefined> {
  for (let chunk: Buffer | undefined = first; chunk; chunk = await nextOf(chunks)) {
    const before = inflater.bytesWritten;
    await new Promise((resolve) => inflater.write(chunk, resolve));
    const used = inflater.bytesWritten - before;
    if (used < chunk.length) return chunk.subarray(used);
  }
  inflater.end();
  return undefined;
}

async function afterZeros(first: Buffer, chunks: AsyncIterator<Buffer>): Promise<Buffer | undefined> {
  for (let chunk: Buffer | undefined = first; chunk; chunk = await nextOf(chunks)) {
    const start = chunk.findIndex((byte) => byte !== 0);
    if (start >= 0) return chunk.subarray(start);
  }
  return undefined;
}

async function nextOf(chunks: AsyncIterator<Buffer>): Promise<Buffer | undefined> {
  const { done, value } = await chunks.next();
  return done ? undefined : value;
}
