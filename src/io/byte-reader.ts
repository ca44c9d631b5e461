/** Reads a binary file piece by piece, from a stream. */
import { capacityToward, resized } from "../math/arrays.js";
import type { Bytes } from "./source.js";

export class ByteReader {
  private readonly chunks: AsyncIterator<Buffer>;
  private held: Buffer = Buffer.alloc(0);

  constructor(
    bytes: Bytes,
    /** What is thrown when the stream ends before a piece does. */
    private readonly cutOff: () => Error,
  ) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  /** A copy of the next `length` bytes, at the start of a buffer of whole 32-bit words. */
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
