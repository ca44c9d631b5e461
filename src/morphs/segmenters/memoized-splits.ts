import { withRoom } from "../../base/math/arrays.js";
import { WordTable } from "../../base/word-table.js";
import type { Segmenter } from "./segmenter.js";

/** About 25 MB. */
const MOST_WORDS = 400_000;
/** The cuts of a word are the bits of one integer. */
const LONGEST_WORD = 31;

/** For a slow segmenter. A corpus's cache goes by raw words, and `Talo`, `talo` and `talo,` would each be split anew. */
export function memoizeSplits(segmenter: Segmenter): Segmenter {
  const words = new WordTable();
  let cuts = new Int32Array(1024);
  return {
    split(word: string): string[] {
      if (word.length > LONGEST_WORD) return segmenter.split(word);
      if (words.size === MOST_WORDS) words.clear();
      const known = words.size;
      const id = words.addText(word);
      if (id < known) return cutBy(word, cuts[id]);
      const morphs = segmenter.split(word);
      cuts = withRoom(cuts, words.size);
      cuts[id] = morphs.reduceRight((later, { length }) => (2 * later + 1) << (length - 1), 0);
      return morphs;
    },
  };
}

/** Bit n is set where a morph ends with the code unit at n. */
function cutBy(word: string, ends: number): string[] {
  const morphs: string[] = [];
  for (let start = 0, at = 0; at < word.length; at++)
    if (ends & (1 << at)) morphs.push(word.slice(start, (start = at + 1)));
  return morphs;
}
