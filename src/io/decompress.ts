import { Readable, pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { MorphlmError, inputError } from "./errors.js";
import { type OpenFile, peek } from "./source.js";

type Bytes = AsyncIterable<Buffer>;

const XZ_MAGIC = Buffer.from("fd377a585a0000", "hex");

const CODECS: { name: string; matches: (head: Buffer) => boolean; expand: (bytes: Bytes) => Bytes }[] = [
  { name: "gzip", matches: (head) => head[0] === 0x1f && head[1] === 0x8b, expand: gunzip },
  {
    name: "bzip2",
    matches: (head) => /^BZh\d(1AY&SY|.rE8P)/s.test(head.toString("latin1", 0, 10)),
    expand: bunzip,
  },
  { name: "xz", matches: (head) => head.subarray(0, XZ_MAGIC.length).equals(XZ_MAGIC), expand: unxz },
];

/** Expands gzip, bzip2 and xz, told by content. Other bytes pass through. */
export function decompress({ name, bytes }: OpenFile): OpenFile {
  return { name, bytes: expand(bytes, name) };
}

async function* expand(stream: Bytes, file: string): AsyncGenerator<Buffer> {
  const [head, bytes] = await peek(stream, (head) => head.length >= 10 || head.includes(10));
  const codec = CODECS.find(({ matches }) => matches(head));
  if (!codec) return yield* bytes;
  try {
    yield* codec.expand(bytes);
  } catch (error) {
    if (error instanceof MorphlmError || (error as Error).name === "AbortError") throw error;
    throw inputError(
      `the ${codec.name} archive is cut off, damaged or of a kind that cannot be read`,
      `Test it with "${codec.name} -t": if it passes, pipe it in through "${codec.name} -dc", and if not, get a whole copy`,
      { file },
    );
  }
}

function gunzip(bytes: Bytes): Bytes {
  // The pipeline hands any error to the stream that is being read.
  return pipeline(Readable.from(bytes), createGunzip({ chunkSize: 1 << 19 }), () => {});
}

async function* bunzip(bytes: Bytes): AsyncGenerator<Buffer> {
  const decoder = (await import("unbzip2-stream")).default();
  const blocks: Buffer[] = [];
  let failure: unknown;
  // The decoder works synchronously inside `write`, so small writes keep memory bounded.
  decoder.on("data", (block: Buffer) => blocks.push(block)).on("error", (error) => (failure ??= error));
  for await (const chunk of bytes) {
    for (let at = 0; at < chunk.length; at += 1 << 16) {
      decoder.write(chunk.subarray(at, at + (1 << 16)));
      if (failure) throw failure;
      yield* blocks.splice(0);
    }
  }
  decoder.end();
  if (failure) throw failure;
  yield* blocks;
}

async function* unxz(bytes: Bytes): AsyncGenerator<Buffer> {
  const { XzReadableStream } = (await import("xz-decompress")).default;
  const pieces = cutAtXzHeaders(bytes);
  let piece = await pieces.next();
  // The decoder stops at the end of the first stream, and `cat a.xz b.xz` holds two.
  async function* oneStream(): AsyncGenerator<Buffer> {
    while (!piece.done) {
      yield piece.value.bytes;
      piece = await pieces.next();
      if (piece.value?.startsStream) return;
    }
  }
  while (!piece.done) {
    const stream = oneStream();
    const compressed = new ReadableStream(
      {
        async pull(controller): Promise<void> {
          const next = await stream.next();
          if (next.done) controller.close();
          else controller.enqueue(next.value);
        },
      },
      { highWaterMark: 0 },
    );
    for await (const chunk of new XzReadableStream(compressed)) {
      if (chunk.length) yield Buffer.from(chunk as Uint8Array);
    }
    for await (const padding of stream) {
      if (padding.some((byte) => byte !== 0)) throw new Error("bytes after the end of an xz stream");
    }
  }
}

async function* cutAtXzHeaders(
  bytes: Bytes,
): AsyncGenerator<{ bytes: Buffer; startsStream: boolean }, undefined> {
  let held: Buffer = Buffer.alloc(0);
  let startsStream = true;
  for await (const chunk of bytes) {
    held = Buffer.concat([held, chunk]);
    for (let at; (at = held.indexOf(XZ_MAGIC, 1)) > 0; startsStream = true) {
      yield { bytes: held.subarray(0, at), startsStream };
      held = held.subarray(at);
    }
    const safe = held.length - XZ_MAGIC.length;
    if (safe <= 0) continue;
    yield { bytes: held.subarray(0, safe), startsStream };
    [held, startsStream] = [held.subarray(safe), false];
  }
  yield { bytes: held, startsStream };
}
