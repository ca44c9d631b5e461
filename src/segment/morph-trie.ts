import { withRoom } from "../math/arrays.js";
import { ABSENT, PairIndex } from "../math/pair-index.js";

export const TRIE_ROOT = -2;

/** Finds every morph that starts at a place in a word, one code unit at a time and without making a string. */
export class MorphTrie {
  private readonly nodes = new PairIndex();
  /** For each node, the index of its morph plus one. */
  private morphs = new Int32Array(16);

  constructor(morphs: string[]) {
    morphs.forEach((morph, index) => {
      let node = TRIE_ROOT;
      for (let at = 0; at < morph.length; at++) node = this.nodes.add(node, morph.charCodeAt(at));
      this.morphs = withRoom(this.morphs, this.nodes.size);
      this.morphs[node] = index + 1;
    });
  }

  /** The node after reading `word` from `start` to `end`, or `ABSENT`. */
  step(node: number, word: string, start: number, end: number): number {
    for (let at = start; at < end && node !== ABSENT; at++) node = this.nodes.find(node, word.charCodeAt(at));
    return node;
  }

  /** The index of the morph that ends at `node`, or `ABSENT`. */
  morphAt(node: number): number {
    return this.morphs[node] - 1;
  }
}
