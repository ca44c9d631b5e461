import { LONGEST_BLOCK } from "./bzip2-symbols.js";

/** How many links three doublings leap over. */
const STRIDE = 8;

/** Undoes the Burrows-Wheeler transform. */
export class Unsorter {
  /** For each row: the next row, above its byte. */
  private readonly links = new Int32Array(LONGEST_BLOCK);
  private readonly leaps = new Int32Array(LONGEST_BLOCK);
  private readonly spare = new Int32Array(LONGEST_BLOCK);
  private readonly text = new Uint8Array(LONGEST_BLOCK);

  /** The result is valid until the next call. */
  unsort(column: Uint8Array, origin: number): Uint8Array {
    if (origin >= column.length) throw new Error("a block starts outside itself");
    this.link(column);
    // One chain of links waits for the cache at every step. The loads of `double` and `spell` overlap.
    const { links, leaps, spare } = this;
    double(links, spare, column.length);
    double(spare, leaps, column.length);
    double(leaps, spare, column.length);
    const count = Math.ceil(column.length / STRIDE);
    for (let at = 0, row = origin; at < count; at++, row = spare[row] >> 8) leaps[at] = row;
    for (let offset = 0; offset < STRIDE; offset++) this.spell(leaps, count, offset);
    return this.text.subarray(0, column.length);
  }

  /** Writes one byte of each stride, and moves its row on. */
  private spell(rows: Int32Array, count: number, offset: number): void {
    const { links, text } = this;
    for (let at = 0; at < count; at++) {
      const link = links[rows[at]];
      text[STRIDE * at + offset] = link;
      rows[at] = link >> 8;
    }
  }

  private link(column: Uint8Array): void {
    const { links } = this;
    const starts = new Int32Array(257);
    for (let row = 0; row < column.length; row++) starts[column[row] + 1]++;
    for (let byte = 1; byte < 256; byte++) starts[byte] += starts[byte - 1];
    for (let row = 0; row < column.length; row++) links[starts[column[row]]++] = (row << 8) | column[row];
  }
}

/** Links that go twice as far. */
function double(links: Int32Array, longer: Int32Array, count: number): void {
  for (let row = 0; row < count; row++) longer[row] = links[links[row] >> 8];
}
