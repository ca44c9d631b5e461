import { sum, withRoom } from "../../base/math/arrays.js";
import type { Spelling } from "../../text/normalize/spelling.js";
import { MorphTrie } from "./morph-trie.js";
import { ANYWHERE, placeBit } from "./places.js";
import type { SplitSampler } from "./sampler.js";
import type { Segmenter } from "./segmenter.js";

export type MorphCounts = [morph: string, count: number][];

/** Costs are whole numbers, so that the cheaper of two is picked by masks and not by a branch. */
const STEPS_PER_NAT = 1 << 16;
/** Dearer than any morph. */
export const LONE_LETTER_NATS = 200;
const LONE_LETTER_COST = LONE_LETTER_NATS * STEPS_PER_NAT;

/** The likeliest split under a unigram model of morphs. A letter that is no morph stands alone, as a last resort. */
export class UnigramSegmenter implements Segmenter {
  private readonly trie: MorphTrie;
  // By the trie's entries, which count morphs from 1.
  private readonly morphs: string[];
  private readonly costs: Int32Array;
  private readonly places: Uint8Array;
  // By offset in the word: its code in the trie, whether a letter ends there, and the best way on from there.
  private codes = new Uint16Array(0);
  private isEdge = new Uint8Array(0);
  private best = new Int32Array(0);
  private bestEnd = new Int32Array(0);
  private bestEntry = new Int32Array(0);
  // For sampling alone.
  private entries?: Map<string, number>;
  private longest?: number;

  /** Word ends count as events too, as in Morfessor, so each further morph costs a little more. */
  constructor(
    lexicon: MorphCounts,
    wordCount: number,
    private readonly spelling: Spelling,
  ) {
    const morphs = lexicon.map(([morph]) => morph);
    const total = wordCount + sum(lexicon.map(([, count]) => count));
    this.trie = new MorphTrie(morphs);
    this.morphs = ["", ...morphs];
    this.costs = new Int32Array(morphs.length + 1);
    lexicon.forEach(
      ([, count], at) => (this.costs[at + 1] = Math.round(STEPS_PER_NAT * Math.log(total / count))),
    );
    this.places = new Uint8Array(morphs.length + 1).fill(ANYWHERE, 1);
  }

  confine(placesOf: (morph: string) => number): void {
    for (let entry = 1; entry < this.morphs.length; entry++)
      this.places[entry] = placesOf(this.morphs[entry]);
  }

  /** `word` may be a part of a word, which then does not start or end there. */
  split(word: string, startsWord = true, endsWord = true): string[] {
    this.prepare(word);
    this.search(word.length, startsWord, endsWord);
    const { bestEnd, bestEntry } = this;
    const morphs: string[] = [];
    for (let start = 0; start < word.length; start = bestEnd[start]) {
      morphs.push(bestEntry[start] === 0 ? word.slice(start, bestEnd[start]) : this.morphs[bestEntry[start]]);
    }
    return morphs;
  }

  /** A letter that is no morph keeps its cost at any power, so it stays a last resort. */
  sample(word: string, sampler: SplitSampler): string[] {
    this.entries ??= new Map(this.morphs.map((morph, entry) => [morph, entry]));
    this.longest ??= this.morphs.reduce((most, { length }) => Math.max(most, length), 1);
    const letters = this.spelling.letters(word);
    return sampler.draw(letters, this.longest, (morph, start, end) => {
      const entry = this.entries!.get(morph) ?? 0;
      if (this.places[entry] & placeBit(start === 0, end === letters.length))
        return -this.costs[entry] / STEPS_PER_NAT;
      return end === start + 1 ? -LONE_LETTER_NATS / sampler.alpha : -Infinity;
    });
  }

  /** The natural logarithm of each morph's probability, exactly as the search has it. */
  scores(): Map<string, number> {
    return new Map(this.morphs.slice(1).map((morph, at) => [morph, -this.costs[at + 1] / STEPS_PER_NAT]));
  }

  private prepare(word: string): void {
    const { length } = word;
    if (length >= this.best.length) {
      [this.codes, this.isEdge] = [withRoom(this.codes, length + 1), withRoom(this.isEdge, length + 1)];
      [this.best, this.bestEnd, this.bestEntry] = [0, 1, 2].map(() => new Int32Array(this.codes.length));
    }
    const { codes, isEdge, trie } = this;
    const plain = this.spelling.isPlain(word);
    for (let at = 0; at < length; at++) {
      codes[at] = trie.codeOf(word.charCodeAt(at));
      isEdge[at] = +plain;
    }
    codes[length] = 0; // ends every walk through the trie
    isEdge[length] = 1;
    if (!plain) for (const edge of this.spelling.edges(word)) isEdge[edge] = 1;
  }

  /** From the end of the word back. Sums may wrap around, since only their differences matter. */
  private search(length: number, startsWord: boolean, endsWord: boolean): void {
    const { trie, codes, isEdge, costs, places, best } = this;
    const wordEnd = endsWord ? length : -1;
    best[length] = 0;
    for (let start = length - 1, letterEnd = length; start >= 0; start--) {
      if (isEdge[start] === 0) continue;
      const innerPlace = placeBit(startsWord && start === 0, false);
      const lastPlace = innerPlace >> 1;
      let lowest = (best[letterEnd] + LONE_LETTER_COST) | 0;
      let bestEnd = letterEnd;
      let bestEntry = 0;
      for (
        let end = start + 1, node = trie.child(0, codes[start]);
        node > 0;
        node = trie.child(node, codes[end++])
      ) {
        const entry = trie.entryAt(node);
        const isAllowed =
          (0 - (places[entry] & (end === wordEnd ? lastPlace : innerPlace)) * isEdge[end]) >> 31;
        const difference = (best[end] + costs[entry] - lowest) | 0;
        // A tie keeps the shorter morph here, and so the longer one last, as in Morfessor.
        const take = (difference >> 31) & isAllowed;
        lowest = (lowest + (difference & take)) | 0;
        bestEnd ^= (bestEnd ^ end) & take;
        bestEntry ^= (bestEntry ^ entry) & take;
      }
      best[start] = lowest;
      this.bestEnd[start] = bestEnd;
      this.bestEntry[start] = bestEntry;
      letterEnd = start;
    }
  }
}
