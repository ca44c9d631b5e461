/** Decodes Seward's bzip2. The libraries for Node take five times as long, or cannot stream. */
import { BitReader, SymbolReader } from "./bzip2-symbols.js";
import { Unsorter } from "./bzip2-unsort.js";
import { Trailing, Unsupported } from "./codec.js";

const STREAM_MAGIC = 0x425a68;
const BLOCK_MAGIC = 0x314159265359;
const END_MAGIC = 0x177245385090;
const PIECE_BYTES = 1 << 20;
/** After four like bytes comes the number of further ones. */
const RUN = 4;

const CRC = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = (crc << 1) ^ ((crc >> 31) & 0x04c11db7);
  return crc;
});

export class Bzip2Decoder {
  private readonly bits = new BitReader();
  private readonly symbols = new SymbolReader(this.bits);
  private readonly unsorter = new Unsorter();
  /** Of the blocks so far, inside a stream. `cat a.bz2 b.bz2` has two streams. */
  private streamCrc?: number;

  /** Takes more of the archive, and decodes until at most `reserve` bytes of it are left. */
  *decode(chunks: Buffer[], reserve: number): Generator<Buffer> {
    const { bits } = this;
    for (bits.append(chunks); bits.bytesLeft > reserve;) {
      if (this.streamCrc === undefined) {
        if (bits.bytesLeft < 3) throw new Error("the stream is cut off");
        if (bits.read(24) !== STREAM_MAGIC) throw new Trailing();
        bits.read(8);
        this.streamCrc = 0;
      }
      const magic = bits.read(24) * 2 ** 24 + bits.read(24);
      const crc = (bits.read(16) << 16) | bits.read(16);
      if (magic === BLOCK_MAGIC) {
        yield* this.block(crc);
        this.streamCrc = ((this.streamCrc << 1) | (this.streamCrc >>> 31)) ^ crc;
      } else if (magic === END_MAGIC && crc === this.streamCrc) {
        bits.alignToByte();
        this.streamCrc = undefined;
      } else throw new Error("no block starts here");
    }
  }

  end(): void {
    if (this.streamCrc !== undefined || this.bits.bytesLeft < 0) throw new Error("the stream is cut off");
  }

  /** Nothing is passed on before its checksum holds, so that damage is not taken for a fault in the text. */
  private block(expected: number): Buffer[] {
    if (this.bits.read(1)) throw new Unsupported("randomized blocks");
    const origin = this.bits.read(24);
    const pieces = expandRuns(this.unsorter.unsort(this.symbols.read(), origin));
    if (~pieces.reduce(crcOf, -1) !== expected) throw new Error("a block fails its checksum");
    return pieces;
  }
}

function crcOf(crc: number, bytes: Buffer): number {
  for (let at = 0; at < bytes.length; at++) crc = (crc << 8) ^ CRC[(crc >>> 24) ^ bytes[at]];
  return crc;
}

function expandRuns(packed: Uint8Array): Buffer[] {
  const pieces: Buffer[] = [];
  for (let at = 0, last = -1, run = 0; at < packed.length;) {
    const piece = Buffer.allocUnsafe(PIECE_BYTES);
    let length = 0;
    for (; at < packed.length && length < PIECE_BYTES - 256; at++) {
      const byte = packed[at];
      if (run === RUN) {
        for (let left = byte; left > 0; left--) piece[length++] = last;
        run = 0;
        continue;
      }
      run = (run & (0 - +(byte === last))) + 1;
      piece[length++] = last = byte;
    }
    pieces.push(piece.subarray(0, length));
  }
  return pieces;
}
