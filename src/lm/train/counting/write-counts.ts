/** Writes the counts of a corpus in SRILM's format: an n-gram, a tab and its count. Each is followed by those that extend it. */
import { range } from "../../../base/math/arrays.js";
import { END_ID, START_ID, unitTableOf } from "../../model/vocabulary.js";
import type { CountedPartition } from "./count.js";
import type { EncodedCorpus } from "./encoded-corpus.js";
import { LevelReader } from "./levels.js";

const PIECE_LENGTH = 1 << 18;

/** Yields the text in pieces. `written` gets the number of n-grams of each order. */
export function* countsAsText(
  { units, unitCount }: EncodedCorpus,
  partitions: CountedPartition[],
  written: number[],
): Generator<string> {
  const [texts, order] = [unitTableOf(units).texts(), written.length];
  // A unigram may have a record in several partitions.
  const unigrams = new Float64Array(unitCount);
  for (const { levels } of partitions)
    for (const unigram = new LevelReader(levels[1]); !unigram.done; unigrams[unigram.token] += unigram.count)
      unigram.next();
  let piece = `${texts[END_ID]}\t${unigrams[START_ID]}\n`;
  written[0]++;
  let lastUnigram = -1;
  for (const { levels } of partitions) {
    const readers = range(order).map((at) => new LevelReader(levels[at + 1]));
    // For each level of the walk: the text of its parent, and how many of that one's children are left.
    const [prefixes, left] = [[""], [Infinity]];
    for (let level = 0; level > 0 || !readers[0].done;) {
      const ngram = readers[level];
      ngram.next();
      left[level]--;
      const text = prefixes[level] + texts[ngram.token];
      if (level > 0 || ngram.token !== lastUnigram) {
        piece += `${text}\t${level > 0 ? ngram.count : unigrams[ngram.token]}\n`;
        written[level]++;
      }
      if (level === 0) lastUnigram = ngram.token;
      if (level + 1 < order && ngram.children > 0)
        [prefixes[level + 1], left[++level]] = [`${text} `, ngram.children];
      while (left[level] === 0) level--;
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = "";
    }
  }
  yield piece;
}
