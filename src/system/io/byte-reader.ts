/** Reads a binary file piece by piece. */
import type { FileHandle } from "node:fs/promises";
import type { ByteReader } from "../../base/byte-reader.js";
import { range } from "../../base/math/arrays.js";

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
