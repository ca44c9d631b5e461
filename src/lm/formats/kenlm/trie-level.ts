import { SIGN_BIT, floatOf, readBits } from "./bits.js";
import { type Packing, packingOf } from "./layout.js";
import type { KenlmFile } from "./read.js";

/** The entries of one order of KenLM's trie. Those of the unigrams have no word, and lie at its id. */
export class TrieLevel {
  readonly packing: Packing;
  private readonly isTop: boolean;
  private readonly table: Int32Array;

  constructor({ counts, tables }: KenlmFile, order: number) {
    this.packing = packingOf(counts, order);
    this.isTop = order === counts.length;
    this.table = tables[order - 1];
  }

  word(entry: number): number {
    return this.field(entry, 0) & this.packing.wordMask;
  }

  logProb(entry: number): number {
    return floatOf(this.field(entry, this.packing.probabilityAt) | SIGN_BIT);
  }

  backoff(entry: number): number {
    return this.isTop ? -0 : floatOf(this.field(entry, this.packing.backoffAt));
  }

  firstChild(entry: number): number {
    return this.isTop ? 0 : this.field(entry, this.packing.childAt) & this.packing.childMask;
  }

  private field(entry: number, at: number): number {
    return readBits(this.table, entry * this.packing.entryBits + at);
  }
}

export function levelsOf(file: KenlmFile): TrieLevel[] {
  return file.counts.map((_, at) => new TrieLevel(file, at + 1));
}
