import { withRoom } from "../../base/math/arrays.js";
import { PairIndex } from "../../base/math/pair-index.js";

/** A sparse table of whole numbers. A row is found by a kind and a key, such as a suffix and its hash. */
export class HashTable {
  /** From a row's start to its end: a column and its value, the next column and its value, and so on. */
  cells = new Int32Array(64);
  /** Each row's start and end. */
  spans = new Int32Array(64);
  private readonly index = new PairIndex();
  private used = 0;

  /** Row 0, which is empty, for a key that the table lacks. */
  find(kind: number, key: number): number {
    return this.index.find(kind, key) + 1;
  }

  /** Finds a row, or makes it. */
  claim(kind: number, key: number): number {
    const row = this.index.add(kind, key) + 1;
    if (2 * row + 2 > this.spans.length) this.spans = withRoom(this.spans, 2 * row + 2);
    return row;
  }

  start(row: number): number {
    return this.spans[2 * row];
  }

  end(row: number): number {
    return this.spans[2 * row + 1];
  }

  get(row: number, column: number): number {
    for (let at = this.start(row); at < this.end(row); at += 2)
      if (this.cells[at] === column) return this.cells[at + 1];
    return 0;
  }

  /** Counts one more. It is quick for the column that the row was given last. */
  tally(kind: number, key: number, column: number): void {
    const row = this.claim(kind, key);
    let at = this.end(row) - 2;
    while (at >= this.start(row) && this.cells[at] !== column) at -= 2;
    if (at < this.start(row)) this.append(row, column, 1);
    else this.cells[at + 1]++;
  }

  /** For a column that the row lacks. */
  append(row: number, column: number, value: number): void {
    const start = this.start(row);
    const length = this.end(row) - start;
    // A row has room up to a power of two, and then moves.
    if ((length & (length - 1)) === 0) {
      const room = 2 * length || 2;
      if (this.used + room > this.cells.length) this.cells = withRoom(this.cells, this.used + room);
      for (let at = 0; at < length; at++) this.cells[this.used + at] = this.cells[start + at];
      this.spans[2 * row] = this.used;
      this.used += room;
    }
    const end = this.start(row) + length;
    this.cells[end] = column;
    this.cells[end + 1] = value;
    this.spans[2 * row + 1] = end + 2;
  }

  /** Each row's kind, key, number of cells, and cells. `valueOf` may change a value, or drop its cell with 0. */
  pack(valueOf = (_row: number, _column: number, value: number): number => value): Int32Array<ArrayBuffer> {
    const packed: number[] = [];
    for (let row = 1; row <= this.index.size; row++) {
      const head = packed.push(this.index.first(row - 1), this.index.second(row - 1), 0);
      for (let at = this.start(row); at < this.end(row); at += 2) {
        const value = valueOf(row, this.cells[at], this.cells[at + 1]);
        if (value !== 0) packed.push(this.cells[at], value);
      }
      if (packed.length === head) packed.length -= 3;
      else packed[head - 1] = (packed.length - head) / 2;
    }
    return Int32Array.from(packed);
  }

  /** A table to read, whose rows stay where they lie in `packed`. */
  static unpack(packed: Int32Array<ArrayBuffer>): HashTable {
    const table = new HashTable();
    table.cells = packed;
    for (let at = 0; at < packed.length;) {
      const row = table.claim(packed[at], packed[at + 1]);
      table.spans[2 * row] = at + 3;
      table.spans[2 * row + 1] = at += 3 + 2 * Math.max(0, packed[at + 2]);
    }
    return table;
  }
}
