import { concatenated } from "./bytes.js";
import { capacityToward, resized } from "./math/arrays.js";

export interface ByteReader {
  /** A copy of the next `length` bytes, at the start of a buffer of whole 32-bit words. */
  take(length: number): Promise<Uint8Array>;
  rest(): Promise<Uint8Array>;
  close(): Promise<void>;
}

export class StreamReader implements ByteReader {
  private readonly chunks: AsyncIterator<Uint8Array>;
  private held: Uint8Array = new Uint8Array(0);

  constructor(
    bytes: AsyncIterable<Uint8Array>,
    /** What is thrown when the stream ends before a piece does. */
    private readonly cutOff: () => Error,
  ) {
    this.chunks = bytes[Symbol.asyncIterator]();
  }

  async take(length: number): Promise<Uint8Array> {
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
    return new Uint8Array(taken.buffer, 0, length);
  }

  async rest(): Promise<Uint8Array> {
    const pieces: Uint8Array[] = [];
    for (; !(await this.isAtEnd()); this.held = new Uint8Array(0)) pieces.push(this.held);
    return concatenated(pieces);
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
