/**
 * Streams of whole numbers on disk, which is how tasks hand work to each other.
 * A number takes 16 bits for every 15 it needs: token ids and most counts take one step with no
 * branch mispredicted, and counts up to 2^53 still fit.
 */
import { closeSync, openSync, readSync, writeSync } from "node:fs";
import { inputError } from "../../base/errors.js";

/** Where a stream lies: pieces of files, in order. Plain data, so it can travel between tasks. */
export type Spill = [path: string, offset: number, bytes: number][];

const MORE = 0x8000;
const LONGEST_NUMBER = 4;

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

export function writeFully(descriptor: number, bytes: Uint8Array, position: number): void {
  for (let at = 0; at < bytes.length;)
    at += writeSync(descriptor, bytes, at, bytes.length - at, position + at);
}

export function spillBytes(spill: Spill): number {
  return spill.reduce((sum, [, , bytes]) => sum + bytes, 0);
}

/** One file that any number of streams append to. */
export class SpillFile {
  private readonly descriptor: number;
  private size = 0;

  constructor(readonly path: string) {
    this.descriptor = openSync(path, "w");
  }

  /** Runs `fill` on a new file, and closes it whatever happens. */
  static with<Result>(path: string, fill: (file: SpillFile) => Result): Result {
    const file = new SpillFile(path);
    try {
      return fill(file);
    } finally {
      file.close();
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  /** Adds `bytes` to the file, and their place to `spill`. */
  append(bytes: Uint8Array, spill: Spill): void {
    if (bytes.length === 0) return;
    writeFully(this.descriptor, bytes, this.size);
    const last = spill.at(-1);
    if (last && last[1] + last[2] === this.size) last[2] += bytes.length;
    else spill.push([this.path, this.size, bytes.length]);
    this.size += bytes.length;
  }
}

export class SpillWriter {
  private readonly buffer: Uint16Array;
  private at = 0;
  private pieces: Spill = [];

  constructor(
    private readonly file: SpillFile,
    bufferBytes = 1 << 18,
  ) {
    this.buffer = new Uint16Array(bufferBytes >> 1);
  }

  write(value: number): void {
    if (this.at + LONGEST_NUMBER > this.buffer.length) this.flush();
    if (value < MORE) this.buffer[this.at++] = value;
    else this.writeLong(value);
  }

  /** Quicker than two writes, and the same on disk. */
  writePair(first: number, second: number): void {
    const { buffer, at } = this;
    if (first < MORE && second < MORE && at + 2 <= buffer.length) {
      buffer[at] = first;
      buffer[at + 1] = second;
      this.at = at + 2;
    } else this.writeEach(first, second);
  }

  /** Keeps single precision. The bits of a float in [0, 1] make exactly two short numbers. */
  writeProbability(probability: number): void {
    float[0] = probability;
    this.write(floatBits[0] >> 15);
    this.write(floatBits[0] & (MORE - 1));
  }

  writeBytes(bytes: Uint8Array, start: number, end: number): void {
    this.write(end - start);
    for (let at = start; at < end; at++) this.write(bytes[at]);
  }

  /** Ends the stream and tells where it lies. The writer may then start another. */
  finish(): Spill {
    this.flush();
    return this.pieces.splice(0);
  }

  private writeEach(first: number, second: number): void {
    this.write(first);
    this.write(second);
  }

  private writeLong(value: number): void {
    for (; value >= MORE; value = Math.floor(value / MORE)) this.buffer[this.at++] = MORE | value;
    this.buffer[this.at++] = value;
  }

  private flush(): void {
    this.file.append(new Uint8Array(this.buffer.buffer, 0, 2 * this.at), this.pieces);
    this.at = 0;
  }
}

export class SpillReader {
  second = 0;
  private readonly buffer: Uint16Array;
  private at = 0;
  private end = 0;
  private piece = 0;
  private consumed = 0;

  constructor(
    private readonly spill: Spill,
    bufferBytes = 1 << 17,
  ) {
    this.buffer = new Uint16Array(Math.min(bufferBytes, spillBytes(spill)) >> 1);
  }

  get done(): boolean {
    return this.at === this.end && this.piece === this.spill.length;
  }

  read(): number {
    if (this.at === this.end) this.refill();
    const low = this.buffer[this.at++];
    return low < MORE ? low : this.readLong(low);
  }

  /** Quicker than two reads. Returns the first number, and leaves the other in `second`. */
  readPair(): number {
    const { buffer, at } = this;
    if (at + 2 > this.end || (buffer[at] | buffer[at + 1]) >= MORE) return this.readEach();
    this.second = buffer[at + 1];
    this.at = at + 2;
    return buffer[at];
  }

  readProbability(): number {
    floatBits[0] = (this.read() << 15) | this.read();
    return float[0];
  }

  /** Reads what `writeBytes` wrote into the start of `target`, and returns its length. */
  readBytes(target: Uint8Array): number {
    const length = this.read();
    for (let at = 0; at < length; at++) target[at] = this.read();
    return length;
  }

  /** For a stream that was appended as 32-bit fields. A piece is valid until the next is asked for. */
  *raw(): Generator<Int32Array> {
    for (; !this.done; this.at = this.end) {
      this.refill();
      yield new Int32Array(this.buffer.buffer, 0, this.end >> 1);
    }
  }

  private readEach(): number {
    const first = this.read();
    this.second = this.read();
    return first;
  }

  private readLong(low: number): number {
    let value = low - MORE;
    for (let scale = MORE; low >= MORE; scale *= MORE) {
      if (this.at === this.end) this.refill();
      low = this.buffer[this.at++];
      value += scale * (low & (MORE - 1));
    }
    return value;
  }

  // The file is open only for the moment of a read, so a merge of thousands of streams needs no descriptors.
  private refill(): void {
    if (this.piece === this.spill.length) throw new Error("read past the end of a spilled stream");
    const [path, offset, bytes] = this.spill[this.piece];
    const wanted = Math.min(this.buffer.byteLength, bytes - this.consumed);
    const descriptor = openSync(path, "r");
    try {
      for (let got = 0, step; got < wanted; got += step) {
        step = readSync(descriptor, this.buffer, got, wanted - got, offset + this.consumed + got);
        if (step === 0)
          throw inputError("work-file-damaged", "a temporary file was cut short", "Run the command again", {
            file: path,
          });
      }
    } finally {
      closeSync(descriptor);
    }
    this.at = 0;
    this.end = wanted >> 1;
    this.consumed += wanted;
    if (this.consumed === bytes) [this.piece, this.consumed] = [this.piece + 1, 0];
  }
}
