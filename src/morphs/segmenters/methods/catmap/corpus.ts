import {
  type Analysis,
  type FlatcatModel,
  categoryProbabilities,
  countTransitions,
  neighbourPerplexities,
} from "../flatcat/categories.js";
import { AnalysedCorpus } from "../flatcat/corpus.js";
import { type Parts, restricted } from "./parts.js";

/** FlatCat's analysed words, over a lexicon whose entries may be made of other entries. */
export class NestedCorpus extends AnalysedCorpus {
  /** Of the entries that are not spelled out. */
  readonly parts = new Map<number, Parts>();
  /** As of the last `estimate`: the entries in use, shortest first, and by entry P(category | entry). */
  entries: number[] = [];
  shares: number[][] = [];

  /** Being a part counts as one use. Perplexities are over word types, so those of a mere part are 1. */
  override estimate(): FlatcatModel {
    const { words, texts, lengths, parts } = this;
    const counts = (this.counts = new Array<number>(texts.length).fill(0));
    const entries: number[] = [];
    const use = (morph: number, times: number): void => {
      if (counts[morph] === 0) {
        entries.push(morph);
        for (const part of parts.get(morph)?.morphs ?? []) use(part, 1);
      }
      counts[morph] += times;
    };
    for (const { morphs, count } of words) for (const morph of morphs) use(morph, count);
    for (const morph of parts.keys()) if (counts[morph] === 0) parts.delete(morph);
    this.entries = entries.sort((a, b) => texts[a].length - texts[b].length || a - b);

    const types = words.map((word) => (word.count === 1 ? word : { ...word, count: 1 }));
    [this.left, this.right] = neighbourPerplexities(types, lengths);
    const shares = (this.shares = new Array<number[]>(texts.length));
    for (const morph of entries) {
      const own = categoryProbabilities(lengths[morph], this.left[morph], this.right[morph], this.usage);
      shares[morph] = restricted(own, parts.get(morph), (part) => shares[part]);
    }
    return {
      morphs: entries.map((morph) => [texts[morph], counts[morph], ...shares[morph]]),
      transitions: countTransitions(words.filter(({ categories }) => categories.length > 0)),
    };
  }

  /** Replaces every entry by its leaves, which leaves the lexicon flat. */
  unfold(): void {
    const add = (word: Analysis, { morphs, categories }: Parts): Analysis => {
      morphs.forEach((morph, at) => {
        const parts = this.parts.get(morph);
        if (parts) add(word, parts);
        else {
          word.morphs.push(morph);
          word.categories.push(categories[at]);
        }
      });
      return word;
    };
    this.words = this.words.map((word) => add({ count: word.count, morphs: [], categories: [] }, word));
  }
}
