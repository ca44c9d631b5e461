import { ABSENT } from "../../math/pair-index.js";

/** The empty history. Unigrams are its children. */
export const TREE_ROOT = 0;

type Column = Int32Array | Float32Array | Float64Array;

/**
 * A set of n-grams that holds the prefix of each. Nodes are numbered in ARPA order: by order, then by
 * parent, then by unit. So the children of a node are neighbours, and what a node depends on comes before it.
 */
export class NgramTree {
  size = 1;
  /** The nodes of order n are those from `levelStarts[n]` to `levelStarts[n + 1]`. */
  levelStarts = [0, 1];
  readonly unit: Int32Array;
  readonly parent: Int32Array;
  /** The longest proper suffix that is in the tree. */
  readonly suffix: Int32Array;
  /** The children of a node are those from its `firstChild` to that of the next node. */
  readonly firstChild: Int32Array;

  static readonly BYTES_PER_NODE = 16;

  constructor(ngrams: number) {
    this.unit = new Int32Array(ngrams + 1);
    this.parent = new Int32Array(ngrams + 1);
    this.suffix = new Int32Array(ngrams + 1);
    this.firstChild = new Int32Array(ngrams + 2).fill(1, 0, 2);
  }

  get order(): number {
    return this.levelStarts.length - 2;
  }

  /** How many unigrams, bigrams and so on there are. */
  get counts(): number[] {
    return this.levelStarts.slice(2).map((end, at) => end - this.levelStarts[at + 1]);
  }

  /** Adds a node to the level being filled. Nodes must come in order. */
  append(parent: number, unit: number, suffix: number): number {
    this.unit[this.size] = unit;
    this.parent[this.size] = parent;
    this.suffix[this.size] = suffix;
    return this.size++;
  }

  endLevel(): void {
    const [parentsStart, start] = this.levelStarts.slice(-2);
    if (this.size === start) return;
    this.levelStarts.push(this.size);
    this.linkChildren(parentsStart, start);
  }

  find(parent: number, unit: number): number {
    const units = this.unit;
    let low = this.firstChild[parent];
    let high = this.firstChild[parent + 1] - 1;
    while (low <= high) {
      const middle = (low + high) >>> 1;
      if (units[middle] === unit) return middle;
      if (units[middle] < unit) low = middle + 1;
      else high = middle - 1;
    }
    return ABSENT;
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
    return this.firstChild[node + 1] > this.firstChild[node];
  }

  ngramOf(node: number): number[] {
    const units: number[] = [];
    for (; node !== TREE_ROOT; node = this.parent[node]) units.push(this.unit[node]);
    return units.reverse();
  }

  /**
   * Keeps the nodes that `keeps` picks, which must include their parents and suffixes, and moves `columns`
   * along. `renumbering`, which may be `keeps`'s own data, gets the new number of each old node, or `ABSENT`.
   */
  compact(keeps: (node: number) => boolean, columns: Column[], renumbering: Int32Array): void {
    const { parent, suffix, unit } = this;
    const oldStarts = this.levelStarts;
    const oldSize = this.size;
    this.levelStarts = [0, 1];
    this.size = 1;
    renumbering[TREE_ROOT] = TREE_ROOT;
    for (let order = 1; order < oldStarts.length - 1; order++) {
      for (let node = oldStarts[order]; node < oldStarts[order + 1]; node++) {
        renumbering[node] = keeps(node)
          ? this.append(renumbering[parent[node]], unit[node], renumbering[suffix[node]])
          : ABSENT;
      }
      this.endLevel();
    }
    for (const column of columns) moveColumn(column, renumbering, oldSize);
  }

  private linkChildren(parentsStart: number, child: number): void {
    for (let node = parentsStart; node <= this.size; node++) {
      while (child < this.size && this.parent[child] < node) child++;
      this.firstChild[node] = child;
    }
  }
}

function moveColumn(column: Column, renumbering: Int32Array, size: number): void {
  for (let node = 0; node < size; node++)
    if (renumbering[node] >= 0) column[renumbering[node]] = column[node];
}
