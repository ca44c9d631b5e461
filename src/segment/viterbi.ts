import { sum, withRoom } from "../math/arrays.js";
import { ABSENT } from "../math/pair-index.js";
import type { Spelling } from "../text/spelling.js";
import { MorphTrie, TRIE_ROOT } from "./morph-trie.js";
import type { Segmenter } from "./segmenter.js";

export type MorphCounts = [morph: string, count: number][];

/** Whether the morph with this index may stand at the start or the end of the text, or at both or neither. */
export type PlaceFilter = (morph: number, atStart: boolean, atEnd: boolean) => boolean;

const EVERY_OFFSET = Int32Array.from({ length: 1 << 10 }, (_, offset) => offset);

/** The likeliest split under a unigram model of morphs. A letter that is no morph stands alone, as a last resort. */
export class UnigramSegmenter implements Segmenter {
  private readonly morphs: string[];
  private readonly trie: MorphTrie;
  private readonly costs: Float64Array;
  private readonly logTotal: number;
  private best = new Float64Array(64);
  private lastStart = new Int32Array(64);
  private lastMorph = new Int32Array(64);

  /** Word ends count as events too, as in Morfessor, so each further morph costs a little more. */
  constructor(
    lexicon: MorphCounts,
    wordCount: number,
    private readonly spelling: Spelling,
  ) {
    this.morphs = lexicon.map(([morph]) => morph);
    this.trie = new MorphTrie(this.morphs);
    this.logTotal = Math.log(Math.max(2, wordCount + sum(lexicon.map(([, count]) => count))));
    this.costs = Float64Array.from(lexicon, ([, count]) => this.logTotal - Math.log(count));
  }

  split(word: string, allows?: PlaceFilter): string[] {
    const plain = word.length < EVERY_OFFSET.length && this.spelling.isPlain(word);
    const edges = plain ? EVERY_OFFSET : Int32Array.from(this.spelling.edges(word));
    const length = plain ? word.length : edges.length - 1;
    const best = (this.best = withRoom(this.best, length + 1));
    const lastStart = (this.lastStart = withRoom(this.lastStart, length + 1));
    const lastMorph = (this.lastMorph = withRoom(this.lastMorph, length + 1));
    const { trie, costs } = this;
    const loneLetterCost = length * this.logTotal + 1;

    for (let end = 1; end <= length; end++) best[end] = Infinity;
    for (let start = 0; start < length; start++) {
      for (let end = start + 1, node = TRIE_ROOT; end <= length && node !== ABSENT; end++) {
        node = trie.step(node, word, edges[end - 1], edges[end]);
        let morph = node === ABSENT ? ABSENT : trie.morphAt(node);
        if (allows && morph !== ABSENT && !allows(morph, start === 0, end === length)) morph = ABSENT;
        if (morph === ABSENT && end > start + 1) continue;
        const cost = best[start] + (morph === ABSENT ? loneLetterCost : costs[morph]);
        // A tie keeps the longer last morph.
        if (cost >= best[end]) continue;
        best[end] = cost;
        lastStart[end] = start;
        lastMorph[end] = morph;
      }
    }
    const morphs: string[] = [];
    for (let end = length; end > 0; end = lastStart[end]) {
      morphs.push(
        lastMorph[end] === ABSENT ? word.slice(edges[end - 1], edges[end]) : this.morphs[lastMorph[end]],
      );
    }
    return morphs.reverse();
  }
}
