import { type Bins, binsOf } from "./bins.js";
import { SIGN_BIT, floatOf, readBits } from "./bits.js";
import { type Packing, packingOf } from "./layout.js";
import { HighBits } from "./pointers.js";
import type { KenlmFile } from "./read.js";

/** The entries of one order of KenLM's trie. Those of the unigrams have no word, and lie at its id. */
export class TrieLevel {
  readonly packing: Packing;
  private readonly isTop: boolean;
  private readonly table: Int32Array;
  private readonly bins: Bins | undefined;
  private readonly highBits: HighBits | undefined;

  constructor(file: KenlmFile, order: number) {
    const { counts, quantization, centres, highStarts } = file;
    this.packing = packingOf(file, order);
    this.isTop = order === counts.length;
    this.table = file.tables[order - 1];
    this.bins = quantization && order > 1 ? binsOf(centres, quantization, order) : undefined;
    this.highBits =
      highStarts[order - 1].length > 1 ? new HighBits(highStarts[order - 1], counts[order - 1]) : undefined;
  }

  word(entry: number): number {
    return this.field(entry, 0) & this.packing.wordMask;
  }

  logProb(entry: number): number {
    const bits = this.field(entry, this.packing.probabilityAt);
    return this.bins === undefined ? floatOf(bits | SIGN_BIT) : centreOf(this.bins.probabilities, bits);
  }

  backoff(entry: number): number {
    if (this.isTop) return -0;
    const bits = this.field(entry, this.packing.backoffAt);
    return this.bins === undefined ? floatOf(bits) : centreOf(this.bins.backoffs, bits);
  }

  firstChild(entry: number): number {
    if (this.isTop) return 0;
    const { packing, highBits } = this;
    const low = this.field(entry, packing.childAt) & packing.childMask;
    return highBits === undefined ? low : (highBits.of(entry) << packing.childBits) | low;
  }

  private field(entry: number, at: number): number {
    return readBits(this.table, entry * this.packing.entryBits + at);
  }
}

/** There is a power of two of them, so their number masks off the next field. */
function centreOf(centres: Float32Array, bits: number): number {
  return centres[bits & (centres.length - 1)];
}

export function levelsOf(file: KenlmFile): TrieLevel[] {
  return file.counts.map((_, at) => new TrieLevel(file, at + 1));
}
