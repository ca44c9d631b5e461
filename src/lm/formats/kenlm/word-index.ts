/** Finds words by their hashes, for a file that was saved without their texts. */
import { utf8Of } from "../../../base/bytes.js";
import { ABSENT } from "../../../base/math/pair-index.js";
import { bucketOf, halvesOf, hashOfWord } from "./hash.js";
import type { Structure } from "./names.js";

/** The index starts with 64 bits that tell its size. */
const HEAD_WORDS = 2;

/** With `<unk>`, which the index does not hold. */
export function wordCountOf(structure: Structure, index: Int32Array): number {
  return structure === "probing" ? index[1] >>> 0 : (index[0] >>> 0) + 1;
}

/** The file's id of a word, or `ABSENT`. */
export function findWord(structure: Structure, index: Int32Array, text: string): number {
  const [low, high] = halvesOf(hashOfWord(utf8Of(text)));
  const word = (structure === "probing" ? findProbed : findSorted)(index, low, high);
  return word > 0 && word < wordCountOf(structure, index) ? word : ABSENT;
}

/** A bucket is a hash and its word's id. */
function findProbed(index: Int32Array, low: number, high: number): number {
  const buckets = (index.length - HEAD_WORDS) / 3;
  for (let tried = 0, first = bucketOf(low, high, buckets); tried < buckets; tried++) {
    const at = HEAD_WORDS + 3 * ((first + tried) % buckets);
    if (index[at] >>> 0 === low && index[at + 1] >>> 0 === high) return index[at + 2];
    if ((index[at] | index[at + 1]) === 0) break;
  }
  return ABSENT;
}

/** The hashes rise, and the first is that of word 1. */
function findSorted(index: Int32Array, low: number, high: number): number {
  for (let least = 1, most = index[0]; least <= most;) {
    const word = (least + most) >>> 1;
    const difference = (index[2 * word + 1] >>> 0) - high || (index[2 * word] >>> 0) - low;
    if (difference === 0) return word;
    if (difference < 0) least = word + 1;
    else most = word - 1;
  }
  return ABSENT;
}
