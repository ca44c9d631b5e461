import { withRoom } from "../../base/math/arrays.js";
import { CACHE_BYTES_PER_WORD, LINE_END, WordTable } from "../../base/word-table.js";
import { readShard, type Shard } from "./shard.js";

/**
 * Gives `visit` each line of a shard, counted from 0, as the ids of its words. `idsOf` is asked once for each distinct
 * word, as far as `memory` allows. `ids` is valid only during the call.
 */
export function forEachLineOfIds(
  shard: Shard,
  idsOf: (word: string) => number[],
  memory: number,
  visit: (ids: Int32Array, length: number, line: number) => void,
): void {
  const words = new WordTable();
  // The ids of word `w` are `expansions[starts[w] .. starts[w + 1])`.
  let [starts, expansions, ids] = [0, 1, 2].map(() => new Int32Array(1024));
  let [known, length, line] = [0, 0, 0];
  for (const text of readShard(shard)) {
    if (words.size > memory / CACHE_BYTES_PER_WORD) {
      words.clear();
      known = 0;
    }
    for (const batch of words.scan(text)) {
      for (; known < words.size; known++) {
        const own = idsOf(words.text(known));
        (expansions = withRoom(expansions, starts[known] + own.length)).set(own, starts[known]);
        (starts = withRoom(starts, known + 2))[known + 1] = starts[known] + own.length;
      }
      for (let at = 0; at < batch.length; at++) {
        const word = batch[at];
        if (word === LINE_END) {
          visit(ids, length, line++);
          length = 0;
          continue;
        }
        ids = withRoom(ids, length + starts[word + 1] - starts[word]);
        for (let next = starts[word]; next < starts[word + 1]; next++) ids[length++] = expansions[next];
      }
    }
  }
}
