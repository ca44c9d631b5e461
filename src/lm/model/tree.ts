import { ABSENT } from "../../base/math/pair-index.js";

/** The empty history. Unigrams are its children. */
export const TREE_ROOT = 0;

/** How many histories `prefetchBelow` looks ahead. */
export const PREFETCHED = 64;

type Column = Int32Array | Float32Array | Float64Array;

/**
 * A set of n-grams that holds the prefix of each. Nodes are numbered in ARPA order: by order, then by
 * parent, then by unit. So the children of a node are neighbours, and what a node depends on comes before it.
 * Memory that is never written costs nothing, so the columns are left alone where the top order needs none.
 */
export class NgramTree {
  size = 1;
  /** The nodes of order n are those from `levelStarts[n]` to `levelStarts[n + 1]`. */
  levelStarts = [0, 1];
  /** The nodes before this one are below the top order. */
  histories = 0;
  unit: Int32Array;
  /** The longest proper suffix that is in the tree. */
  suffix: Int32Array;
  /** The children of one of the `histories` are those from its `firstChild` to that of the next node. */
  firstChild: Int32Array;
  /** The last node whose `firstChild` is set. */
  private linked = TREE_ROOT;
  /** Keeps the compiler from dropping `prefetchBelow`. */
  private touched = 0;

  static readonly BYTES_PER_NODE = 12;

  constructor(ngrams: number, Memory: new (bytes: number) => ArrayBufferLike = ArrayBuffer) {
    this.unit = new Int32Array(new Memory(4 * (ngrams + 1)));
    this.suffix = new Int32Array(new Memory(4 * (ngrams + 1)));
    this.firstChild = new Int32Array(new Memory(4 * (ngrams + 2))).fill(1, 0, 1);
  }

  get order(): number {
    return this.levelStarts.length - 2;
  }

  /** How many unigrams, bigrams and so on there are. */
  get counts(): number[] {
    return this.levelStarts.slice(2).map((end, at) => end - this.levelStarts[at + 1]);
  }

  /** Adds a node to the level being filled. Nodes must come in order. Without `suffix`, call `linkSuffixes` later. */
  append(parent: number, unit: number, suffix?: number): number {
    while (this.linked < parent) this.firstChild[++this.linked] = this.size;
    this.unit[this.size] = unit;
    if (suffix !== undefined) this.suffix[this.size] = suffix;
    return this.size++;
  }

  endLevel(): void {
    const start = this.levelStarts.at(-1)!;
    if (this.size === start) return;
    this.levelStarts.push(this.size);
    this.histories = start;
    while (this.linked < start) this.firstChild[++this.linked] = this.size;
  }

  /** Sets the suffixes of the nodes of one order, given those of the orders below. */
  linkSuffixes(order: number): void {
    const { firstChild, suffix, unit, levelStarts } = this;
    for (let parent = levelStarts[order - 1]; parent < levelStarts[order]; parent++) {
      if (parent % PREFETCHED === 0) this.prefetchBelow(parent, unit);
      for (let node = firstChild[parent]; node < firstChild[parent + 1]; node++)
        suffix[node] = order === 1 ? TREE_ROOT : this.advance(suffix[parent], unit[node]);
    }
  }

  /** Touches `column` at the children of the next histories' suffixes. With no branch between them, the cache misses overlap. */
  prefetchBelow(start: number, column: Int32Array | Float32Array): void {
    const { firstChild, suffix } = this;
    const end = Math.min(start + PREFETCHED, this.histories);
    let touched = 0;
    for (let history = start; history < end; history++) touched ^= firstChild[suffix[history]];
    for (let history = start; history < end; history++) touched ^= column[firstChild[suffix[history]] - 1];
    this.touched = touched;
  }

  find(parent: number, unit: number): number {
    if (parent >= this.histories) return ABSENT;
    const units = this.unit;
    let low = this.firstChild[parent];
    let length = this.firstChild[parent + 1] - low;
    // Nearly every unit is a unigram.
    if (parent === TREE_ROOT && unit >= 0 && unit < length && units[low + unit] === unit) return low + unit;
    if (length === 0) return ABSENT;
    // Halving by a mask leaves the processor no branch to guess wrong.
    while (length > 1) {
      const half = length >> 1;
      low += half & ((units[low + half] - unit - 1) >> 31);
      length -= half;
    }
    return units[low] === unit ? low : ABSENT;
  }

  /** The longest n-gram that ends a text, given the one that ended it before `unit` came. The root if there is none. */
  advance(state: number, unit: number): number {
    for (; ; state = this.suffix[state]) {
      const node = this.find(state, unit);
      if (node !== ABSENT) return node;
      if (state === TREE_ROOT) return TREE_ROOT;
    }
  }

  isHistory(node: number): boolean {
    return node < this.histories && this.firstChild[node + 1] > this.firstChild[node];
  }

  isChild(node: number, parent: number): boolean {
    return parent < this.histories && this.firstChild[parent] <= node && node < this.firstChild[parent + 1];
  }

  /** Found by a search, as few callers need it. */
  parentOf(node: number): number {
    let [low, high] = [TREE_ROOT, this.histories - 1];
    while (low < high) {
      const middle = (low + high + 1) >>> 1;
      if (this.firstChild[middle] <= node) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  ngramOf(node: number): number[] {
    const units: number[] = [];
    for (; node !== TREE_ROOT; node = this.parentOf(node)) units.push(this.unit[node]);
    return units.reverse();
  }

  /**
   * Keeps the nodes that `keeps` picks, which must include their parents and suffixes, and moves `columns`
   * along. `renumbering`, which may be `keeps`'s own data, gets the new number of each old node, or a negative one.
   */
  compact(keeps: (node: number) => boolean, columns: Column[], renumbering: Int32Array): void {
    const { firstChild, suffix, size: oldSize, histories: oldHistories } = this;
    // Which nodes stay is hard to guess, so no loop branches on it. A dropped one gets the complement of the next number.
    renumbering[TREE_ROOT] = TREE_ROOT;
    let size = 1;
    for (let node = 1; node < oldSize; node++) {
      const stays = +keeps(node);
      renumbering[node] = size ^ (stays - 1);
      size += stays;
    }
    const keptBefore = (node: number): number =>
      node < oldSize ? renumbering[node] ^ (renumbering[node] >> 31) : size;

    for (const column of [this.unit, suffix, ...columns]) moveColumn(column, renumbering, oldSize);
    for (let node = 1; node < size; node++) suffix[node] = renumbering[suffix[node]];
    for (let history = 0; history < oldHistories; history++)
      firstChild[keptBefore(history)] = keptBefore(firstChild[history]);
    firstChild[keptBefore(oldHistories)] = size;
    this.size = size;
    this.levelStarts = [...new Set(this.levelStarts.map(keptBefore))];
    this.histories = this.linked = this.levelStarts.at(-2)!;
  }
}

function moveColumn(column: Column, renumbering: Int32Array, size: number): void {
  for (let node = 0, kept = 0; node < size; node++) {
    column[kept] = column[node];
    kept += ~renumbering[node] >>> 31;
  }
}
