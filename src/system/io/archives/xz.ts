import { type Bytes, peek } from "../source.js";
import { type Codec, Unsupported } from "./codec.js";

const XZ_MAGIC = Buffer.from("fd377a585a0000", "hex");

const SHA_256 = 10;
const LZMA2 = 0x21;
/** The code of a 64 MiB dictionary, that of `xz -9`. */
const LARGEST_DICTIONARY = 28;

export const xz: Codec = {
  name: "xz",
  matches: (head) => head.subarray(0, XZ_MAGIC.length).equals(XZ_MAGIC),
  expand: unxz,
};

/** `head` holds a stream's header of 12 bytes and its first block's, which lists the filters after two optional sizes. */
function refuseUnsupported(head: Buffer): void {
  if (head[7] === SHA_256) throw new Unsupported("SHA-256 checks");
  if (head.length < 32 || head[12] === 0) return;
  let at = 14;
  for (const hasSize of [head[13] & 0x40, head[13] & 0x80]) if (hasSize) while (head[at++] & 0x80);
  if (head[at] !== LZMA2) throw new Unsupported("a filter besides LZMA2");
  if (head[at + 2] > LARGEST_DICTIONARY) throw new Unsupported("a dictionary of over 64 MiB");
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
    const [head, whole] = await peek(oneStream(), (head) => head.length >= 40);
    refuseUnsupported(head);
    const stream = whole as AsyncGenerator<Buffer>;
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
