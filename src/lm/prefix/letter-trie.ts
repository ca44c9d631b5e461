/** A trie of spellings, as plain arrays that threads can share. */
import { withRoom } from "../../base/math/arrays.js";

/** No node has a root for its child or sibling. */
export const NONE = 0;

export interface LetterTrie {
  size: number;
  letters: Int32Array;
  firstChild: Int32Array;
  nextSibling: Int32Array;
}

/** The first nodes are the `roots`. */
export function newTrie(roots: number): LetterTrie {
  const [letters, firstChild, nextSibling] = [0, 1, 2].map(() => new Int32Array(roots));
  return { size: roots, letters, firstChild, nextSibling };
}

export function childOf(
  { letters, firstChild, nextSibling }: LetterTrie,
  node: number,
  letter: number,
): number {
  let child = firstChild[node];
  while (child !== NONE && letters[child] !== letter) child = nextSibling[child];
  return child;
}

/** The nodes from `root` to the end of `spelling`, which are made where they are new. */
export function addSpelling(trie: LetterTrie, root: number, spelling: number[]): number[] {
  const path = [root];
  for (const letter of spelling) {
    const parent = path[path.length - 1];
    let child = childOf(trie, parent, letter);
    if (child === NONE) {
      child = trie.size++;
      (trie.letters = withRoom(trie.letters, trie.size))[child] = letter;
      (trie.nextSibling = withRoom(trie.nextSibling, trie.size))[child] = trie.firstChild[parent];
      (trie.firstChild = withRoom(trie.firstChild, trie.size))[parent] = child;
    }
    path.push(child);
  }
  return path;
}
