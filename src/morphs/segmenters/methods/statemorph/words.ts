/** Lays out StateMorph's training words for the threads to share. */
import { PairIndex } from "../../../../base/math/pair-index.js";
import type { SpelledWords } from "../../training/spelled-words.js";
import { shared } from "./model.js";

const LONGEST_MORPH = 20;
/** No state comes twice in a word, so a word has room for only so many morphs. */
const MOST_FORCED_CUTS = 6;

/** The training words and their analyses, in memory that the threads share. */
export interface SharedWords {
  /** Word w has the positions from `starts[w]` to `starts[w + 1]`. */
  starts: Int32Array;
  /** The substrings from position p, by length, have the ids from `substrings[firstSubstring[p]]`. */
  firstSubstring: Int32Array;
  substrings: Int32Array;
  /** At each position where a morph starts: its length and its state. */
  lengths: Uint8Array;
  states: Uint8Array;
}

/** Numbers every substring that could be a morph, which none can across a forced split. Returns how many there are too. */
export function shareWords(spelled: SpelledWords): [SharedWords, substringCount: number] {
  const positions = spelled.starts[spelled.size];
  const starts = shared(Int32Array, spelled.size + 1);
  starts.set(spelled.starts);
  const firstSubstring = shared(Int32Array, positions + 1);
  for (let word = 0; word < spelled.size; word++) {
    for (let at = starts[word + 1] - 1, end = at + 1, forced = 0; at >= starts[word]; at--) {
      firstSubstring[at + 1] = Math.min(end - at, LONGEST_MORPH);
      if (at > starts[word] && spelled.isForcedCut(at) && forced++ < MOST_FORCED_CUTS) end = at;
    }
  }
  for (let at = 0; at < positions; at++) firstSubstring[at + 1] += firstSubstring[at];
  const substrings = shared(Int32Array, firstSubstring[positions]);
  const trie = new PairIndex();
  for (let at = 0; at < positions; at++) {
    for (let slot = firstSubstring[at], letter = at, node = -2; slot < firstSubstring[at + 1]; slot++) {
      substrings[slot] = node = trie.add(node, spelled.letters[letter++]);
    }
  }
  return [
    {
      starts,
      firstSubstring,
      substrings,
      lengths: shared(Uint8Array, positions),
      states: shared(Uint8Array, positions),
    },
    trie.size,
  ];
}
