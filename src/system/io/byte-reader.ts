/** Reads a binary file piece by piece. */
import type { FileHandle } from "node:fs/promises";
import { capacityToward, range, resized } from "../../base/math/arrays.js";
import type { Bytes } from "./source.js";

export interface ByteReader {
  /** A copy of the next `length` bytes, at the start of a buffer of whole 32-bit words. */
  take(length: number): Promise<Buffer>;
  rest(): Promise<Buffer>;
  close(): Promise<void>;
}

/** Fresh memory is slow to touch, and reads at once touch it on several cores. */
const PARTS = 4;

/** Reads straight into memory that threads can share. */
export class FileReader implements ByteReader {
  private position = 0;

  constructor(
    private readonly file: FileHandle,
    private readonly size: number,
    private readonly cutOff: () => Error,
  ) {}

  async take(length: number): Promise<Buffer> {
    const { position } = this;
    if ((this.position += length) > this.size) throw this.cutOff();
    const bytes = Buffer.from(new SharedArrayBuffer(4 * Math.ceil(length / 4)), 0, length);
    const fill = async (part: number): Promise<void> => {
      const [start, end] = [part, part + 1].map((edge) => Math.floor((edge * length) / PARTS));
      for (let at = start; at < end;) {
        const { bytesRead } = await this.file.read(bytes.subarray(at, end), 0, end - at, position + at);
        if (bytesRead === 0) throw this.cutOff();
        at += bytesRead;
      }
    };
    await Promise.all(range(PARTS).map(fill));
    return bytes;
  }

  rest(): Promise<Buffer> {
    return this.take(Math.min(this.size - this.position, 2 ** 31));
  }

  close(): Promise<void> {
    return this.file.close();
  }
}

export class StreamReader implements ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    bytes: Bytes,
    /** What is thrown when the stream ends before a piece does. */
    private readonly cutOff: () => Error,
  ) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  async take(length: number): Promise<Buffer> {
    const words = Math.ceil(length / 4);
    let taken = new Int32Array(0);
    for (let filled = 0; filled < length;) {
      if (await this.isAtEnd()) throw this.cutOff();
      if (filled === taken.byteLength) taken = resized(taken, capacityToward(words, taken.length));
      const count = Math.min(this.held.length, length - filled, taken.byteLength - filled);
      new Uint8Array(taken.buffer, filled, count).set(this.held.subarray(0, count));
      this.held = this.held.subarray(count);
      filled += count;
    }
    return Buffer.from(taken.buffer, 0, length);
  }

  async rest(): Promise<Buffer> {
    const pieces: Buffer[] = [];
    for (; !(await this.isAtEnd()); this.held = Buffer.alloc(0)) pieces.push(this.held);
    return Buffer.concat(pieces);
  }

  async isAtEnd(): Promise<boolean> {
    while (this.held.length === 0) {
      const next = await this.chunks.next();
      if (next.done) return true;
      this.held = next.value;
    }
    return false;
  }

  async close(): Promise<void> {
    await this.chunks.return?.();
  }
}
