import { ABSENT, PairIndex, ROOT } from "../../../../base/math/pair-index.js";

const FIELDS = 2;
/** Beside a node's letter, which has 16 bits. */
const BRANCHES = 1 << 16;

/** A trie with its nodes numbered in order of arrival. Most are then the only child of the one before, and need no table. */
export class SubstringTrie {
  size = 0;
  /** For each node: its parent, and its letter with whether it has children in `branches`. */
  private readonly fields: Int32Array;
  private readonly branches = new PairIndex();
  private readonly branchNodes: number[] = [];

  constructor(mostNodes: number) {
    this.fields = new Int32Array(FIELDS * (mostNodes + 1));
  }

  parentOf(node: number): number {
    return this.fields[FIELDS * node];
  }

  find(parent: number, letter: number): number {
    const { fields } = this;
    if (parent !== ROOT) {
      const next = parent + 1;
      if (
        next < this.size &&
        fields[FIELDS * next] === parent &&
        (fields[FIELDS * next + 1] & ~BRANCHES) === letter
      )
        return next;
      if ((fields[FIELDS * parent + 1] & BRANCHES) === 0) return ABSENT;
    }
    const branch = this.branches.find(parent, letter);
    return branch === ABSENT ? ABSENT : this.branchNodes[branch];
  }

  add(parent: number, letter: number): number {
    const known = this.find(parent, letter);
    if (known !== ABSENT) return known;
    const node = this.size++;
    this.fields[FIELDS * node] = parent;
    this.fields[FIELDS * node + 1] = letter;
    if (parent === node - 1) return node;
    if (parent !== ROOT) this.fields[FIELDS * parent + 1] |= BRANCHES;
    return (this.branchNodes[this.branches.add(parent, letter)] = node);
  }
}
