import { withRoom } from "../../base/math/arrays.js";
import { CACHE_BYTES_PER_WORD, LINE_END, WordTable } from "../../base/word-table.js";

/** Turns each line of a text into the ids of its words. `idsOf` is asked once for each distinct word, as far as `memory` allows. */
export class LineEncoder {
  private readonly words = new WordTable();
  /** The ids of word `w` are `expansions[starts[w] .. starts[w + 1])`. */
  private starts = new Int32Array(1024);
  private expansions = new Int32Array(1024);
  private known = 0;
  /** The line so far. */
  private ids = new Int32Array(1024);
  private length = 0;

  constructor(
    private readonly idsOf: (word: string) => number[],
    private readonly memory: number,
  ) {}

  /** `text` ends in white space, and its last line may go on in the next. `ids` is valid only during the call. */
  encode(text: Uint8Array, visit: (ids: Int32Array, length: number) => void): void {
    const { words } = this;
    if (words.size > this.memory / CACHE_BYTES_PER_WORD) {
      words.clear();
      this.known = 0;
    }
    for (const batch of words.scan(text)) {
      while (this.known < words.size) this.learn(this.known++);
      const { starts, expansions } = this;
      let { ids, length } = this;
      for (let at = 0; at < batch.length; at++) {
        const word = batch[at];
        if (word === LINE_END) {
          visit(ids, length);
          length = 0;
          continue;
        }
        const [start, end] = [starts[word], starts[word + 1]];
        if (length + end - start > ids.length) ids = this.ids = withRoom(ids, length + end - start);
        for (let next = start; next < end; next++) ids[length++] = expansions[next];
      }
      this.length = length;
    }
  }

  private learn(word: number): void {
    const [own, start] = [this.idsOf(this.words.text(word)), this.starts[word]];
    (this.expansions = withRoom(this.expansions, start + own.length)).set(own, start);
    (this.starts = withRoom(this.starts, word + 2))[word + 1] = start + own.length;
  }
}
