import { compareText, withRoom } from "../../base/math/arrays.js";

const FIELDS = 3;
const PARENT = 0;
const BASE = 1;
const MORPH = 2;
/** How many places to try for a node's children before giving up on the gaps there. */
const PATIENCE = 64;

/**
 * Finds every morph that starts at a place in a word, without making a string. A double-array trie
 * (Aoe 1989): the child of a node by a letter lies at the node's base plus the letter's code.
 */
export class MorphTrie {
  /** By UTF-16 code unit; 0 for those that no morph has. */
  private readonly codes = new Uint16Array(1 << 16);
  private cells = new Int32Array(FIELDS * (1 << 16));
  private firstGap = 1;

  constructor(morphs: string[]) {
    let alphabetSize = 0;
    for (const morph of morphs)
      for (let at = 0; at < morph.length; at++) this.codes[morph.charCodeAt(at)] ||= ++alphabetSize;
    const order = morphs.map((_, index) => index).sort((a, b) => compareText(morphs[a], morphs[b]));
    // Breadth first, which keeps the busiest nodes together. A node covers a range of the sorted morphs.
    const queue = [{ node: 0, start: 0, end: order.length, depth: 0 }];
    for (const { node, start, end, depth } of queue) {
      const codes: number[] = [];
      const starts: number[] = [];
      for (let at = start; at < end; at++) {
        const morph = morphs[order[at]];
        if (morph.length === depth) this.cells[FIELDS * node + MORPH] = order[at] + 1;
        else if (this.codes[morph.charCodeAt(depth)] !== codes.at(-1)) {
          codes.push(this.codes[morph.charCodeAt(depth)]);
          starts.push(at);
        }
      }
      const base = codes.length ? this.findBase(codes, alphabetSize) : 0;
      this.cells[FIELDS * node + BASE] = base;
      codes.forEach((code, child) => {
        this.cells[FIELDS * (base + code) + PARENT] = node + 1;
        queue.push({
          node: base + code,
          start: starts[child],
          end: starts[child + 1] ?? end,
          depth: depth + 1,
        });
      });
    }
  }

  codeOf(unit: number): number {
    return this.codes[unit];
  }

  /** The root is node 0, and 0 also stands for no child. */
  child(node: number, code: number): number {
    const child = this.cells[FIELDS * node + BASE] + code;
    return this.cells[FIELDS * child + PARENT] === node + 1 ? child : 0;
  }

  /** The index plus one of the morph that ends at `node`, or 0. */
  entryAt(node: number): number {
    return this.cells[FIELDS * node + MORPH];
  }

  private findBase(codes: number[], alphabetSize: number): number {
    const isFree = (cell: number): boolean => !this.cells[FIELDS * cell + PARENT];
    while (!isFree(this.firstGap)) this.firstGap++;
    const first = Math.max(this.firstGap - codes[0], 0);
    let base = first;
    while (!codes.every((code) => isFree(base + code))) base++;
    if (base - first > PATIENCE) this.firstGap += base - first - PATIENCE;
    this.cells = withRoom(this.cells, FIELDS * (base + alphabetSize + 1));
    return base;
  }
}
