import { withRoom } from "../../base/math/arrays.js";
import { ABSENT, PairIndex, ROOT } from "../../base/math/pair-index.js";
import { NgramTree, TREE_ROOT } from "./tree.js";
import { TreeModel } from "./tree-model.js";
import type { UnitTexts } from "./vocabulary.js";

/** A few n-grams that come in no order, with their prefixes. One that was given no probability has NaN. */
export class NgramSet {
  logProbs = new Float32Array(16);
  backoffs = new Float32Array(16);
  private readonly trie = new PairIndex();

  get size(): number {
    return this.trie.size;
  }

  /** The entry of the first `length` of `units`, or `ABSENT`. */
  find(units: ArrayLike<number>, length: number): number {
    let entry = ROOT;
    for (let at = 0; at < length && entry !== ABSENT; at++) entry = this.trie.find(entry, units[at]);
    return entry;
  }

  /** The entry of the `units` from `start` to `end`, which is made if it is new. */
  reach(units: ArrayLike<number>, start: number, end: number): number {
    let entry = ROOT;
    for (let at = start; at < end; at++) {
      const { size } = this.trie;
      entry = this.trie.add(entry, units[at]);
      if (entry < size) continue;
      this.logProbs = withRoom(this.logProbs, size + 1);
      this.backoffs = withRoom(this.backoffs, size + 1);
      this.logProbs[entry] = NaN;
    }
    return entry;
  }

  /** Sorted, to be added to a model with the same `units`. It has no suffix links. */
  toModel(units: UnitTexts): TreeModel {
    const { trie, size } = this;
    const tree = new NgramTree(size);
    const [logProbs, backoffs] = [new Float32Array(size + 1), new Float32Array(size + 1)];
    const levels: number[][] = [];
    const depths = new Uint8Array(size);
    for (let entry = 0; entry < size; entry++) {
      depths[entry] = trie.first(entry) === ROOT ? 0 : depths[trie.first(entry)] + 1;
      (levels[depths[entry]] ??= []).push(entry);
    }
    const nodes = new Int32Array(size);
    const parentOf = (entry: number): number =>
      trie.first(entry) === ROOT ? TREE_ROOT : nodes[trie.first(entry)];
    for (const level of levels) {
      for (const entry of level.sort(
        (a, b) => parentOf(a) - parentOf(b) || trie.second(a) - trie.second(b),
      )) {
        const node = (nodes[entry] = tree.append(parentOf(entry), trie.second(entry)));
        logProbs[node] = this.logProbs[entry];
        backoffs[node] = this.backoffs[entry];
      }
      tree.endLevel();
    }
    return new TreeModel(units, tree, logProbs, backoffs);
  }
}
