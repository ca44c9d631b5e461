/** The coded part of a bzip2 block: Huffman codes of runs and of places in a move-to-front list. */
import { viewOf } from "../../../base/bytes.js";

export const LONGEST_BLOCK = 900_000;
const LONGEST_CODE = 20;
/** Codes up to this length are found by one look in a table. */
const QUICK_BITS = 10;
const SYMBOLS_PER_GROUP = 50;
/** Symbols 0 and 1 are the digits of a run's length. */
const RUN_SYMBOLS = 2;

export class BitReader {
  position = 0;
  private bytes: Buffer = Buffer.alloc(4);
  private view = viewOf(this.bytes);

  get bytesLeft(): number {
    return this.bytes.length - 4 - this.position / 8;
  }

  append(chunks: Buffer[]): void {
    // The last four bytes are padding, for `peek`.
    this.bytes = Buffer.concat([this.bytes.subarray(this.position >> 3, -4), ...chunks, Buffer.alloc(4)]);
    this.view = viewOf(this.bytes);
    this.position &= 7;
  }

  /** Up to 24 bits. It throws a little past the end. */
  peek(count: number): number {
    return (this.view.getInt32(this.position >> 3) << (this.position & 7)) >>> (32 - count);
  }

  read(count: number): number {
    const value = this.peek(count);
    this.position += count;
    return value;
  }

  alignToByte(): void {
    this.position = (this.position + 7) & ~7;
  }
}

/** A canonical Huffman code. */
class Code {
  /** By the next bits: a symbol above the length of its code, or 0 for a longer code. */
  private readonly quick = new Int32Array(1 << QUICK_BITS);
  /** By length: one past the last code, and what takes a code to its place in `symbols`. */
  private readonly limits = new Int32Array(LONGEST_CODE + 1);
  private readonly shifts = new Int32Array(LONGEST_CODE + 1);
  private readonly symbols: number[] = [];

  constructor(lengths: number[]) {
    for (let length = 1, code = 0; length <= LONGEST_CODE; length++, code *= 2) {
      this.shifts[length] = this.symbols.length - code;
      for (let symbol = 0; (symbol = lengths.indexOf(length, symbol)) >= 0; symbol++, code++) {
        this.symbols.push(symbol);
        const spare = QUICK_BITS - length;
        if (spare >= 0) this.quick.fill((symbol << 5) | length, code << spare, (code + 1) << spare);
      }
      this.limits[length] = code;
    }
  }

  read(bits: BitReader): number {
    const entry = this.quick[bits.peek(QUICK_BITS)];
    if (entry === 0) return this.readLong(bits);
    bits.position += entry & 31;
    return entry >> 5;
  }

  private readLong(bits: BitReader): number {
    for (let length = QUICK_BITS + 1; length <= LONGEST_CODE; length++)
      if (bits.peek(length) < this.limits[length])
        return this.symbols[bits.read(length) + this.shifts[length]];
    throw new Error("no such code");
  }
}

export class SymbolReader {
  private readonly column = new Uint8Array(LONGEST_BLOCK);

  constructor(private readonly bits: BitReader) {}

  /** The last column of the block's sorted rotations. It is valid until the next call. */
  read(): Uint8Array {
    const recent = this.usedBytes();
    const codeCount = this.bits.read(3);
    const choices = this.choices(codeCount);
    const codes = Array.from(
      { length: codeCount },
      () => new Code(this.lengths(recent.length + RUN_SYMBOLS)),
    );
    return this.column.subarray(
      0,
      this.decode(
        recent,
        choices.map((choice) => codes[choice]),
      ),
    );
  }

  private decode(recent: Uint8Array, codes: Code[]): number {
    const { bits, column } = this;
    const endSymbol = recent.length + 1;
    let length = 0;
    let digit = 1;
    for (const code of codes) {
      for (let left = SYMBOLS_PER_GROUP; left > 0; left--) {
        const symbol = code.read(bits);
        if (symbol === endSymbol) return length;
        const end = length + (symbol < RUN_SYMBOLS ? digit << symbol : 1);
        if (end > LONGEST_BLOCK) throw new Error("a block is too long");
        if (symbol < RUN_SYMBOLS) digit <<= 1;
        else {
          digit = 1;
          moveToFront(recent, symbol - 1);
        }
        while (length < end) column[length++] = recent[0];
      }
    }
    throw new Error("a block has no end");
  }

  private usedBytes(): Uint8Array {
    const used: number[] = [];
    for (let high = 0, rows = this.bits.read(16); high < 16; high++) {
      const row = (rows << high) & 0x8000 ? this.bits.read(16) : 0;
      for (let low = 0; low < 16; low++) if ((row << low) & 0x8000) used.push(16 * high + low);
    }
    return Uint8Array.from(used);
  }

  /** Which code each group of symbols has. */
  private choices(codeCount: number): number[] {
    const recent = Uint8Array.from({ length: codeCount }, (_, code) => code);
    return Array.from({ length: this.bits.read(15) }, () => {
      let place = 0;
      while (this.bits.read(1)) place++;
      if (place >= codeCount) throw new Error("no such table");
      return moveToFront(recent, place);
    });
  }

  /** Each is given as steps up or down from the one before. */
  private lengths(count: number): number[] {
    let length = this.bits.read(5);
    return Array.from({ length: count }, () => {
      while (this.bits.read(1)) length += this.bits.read(1) ? -1 : 1;
      if (length < 1 || length > LONGEST_CODE) throw new Error("no such length of a code");
      return length;
    });
  }
}

function moveToFront(list: Uint8Array, place: number): number {
  const item = list[place];
  for (; place > 0; place--) list[place] = list[place - 1];
  return (list[0] = item);
}
