import type { Spelling } from "../../../../text/normalize/spelling.js";
import { cutsOf } from "../../cuts.js";
import { HmmSegmenter } from "../hmm.js";
import {
  type Analysis,
  type FlatcatModel,
  type UsageSettings,
  categoryProbabilities,
  countTransitions,
  hmmOf,
  neighbourPerplexities,
} from "./categories.js";

/** The analysed words of FlatCat's training, and the model that they give. */
export class AnalysedCorpus {
  readonly texts: string[] = [];
  /** In letters. */
  readonly lengths: number[] = [];
  words: Analysis[] = [];
  /** Their morphs are given, and only their categories change. */
  annotated: Analysis[] = [];
  // By morph, as of the last `estimate`.
  counts: number[] = [];
  annotatedCounts: number[] = [];
  left: Float64Array = new Float64Array(0);
  right: Float64Array = new Float64Array(0);
  private readonly ids = new Map<string, number>();

  constructor(
    readonly spelling: Spelling,
    readonly usage: UsageSettings,
    /** How many plain words one annotated word weighs. */
    readonly annotatedWeight = 0,
  ) {}

  find(text: string): number | undefined {
    return this.ids.get(text);
  }

  idOf(text: string): number {
    const known = this.ids.get(text);
    if (known !== undefined) return known;
    this.ids.set(text, this.texts.length);
    this.lengths.push(this.spelling.letters(text).length);
    return this.texts.push(text) - 1;
  }

  analysisOf(morphs: string[], count: number, categories: number[] = []): Analysis {
    return { count, morphs: morphs.map((morph) => this.idOf(morph)), categories };
  }

  /** Transitions are counted in the words whose categories are up to date. */
  estimate(): FlatcatModel {
    const countsIn = (words: Analysis[]): number[] => {
      const counts = this.texts.map(() => 0);
      for (const { morphs, count } of words) for (const morph of morphs) counts[morph] += count;
      return counts;
    };
    [this.counts, this.annotatedCounts] = [
      countsIn([...this.words, ...this.annotated]),
      countsIn(this.annotated),
    ];
    [this.left, this.right] = neighbourPerplexities(this.words, this.lengths, this.usage.leastNeighbour);
    const morphs = this.texts.flatMap((text, id): FlatcatModel["morphs"] => {
      if (this.counts[id] === 0) return [];
      const shares = categoryProbabilities(this.lengths[id], this.left[id], this.right[id], this.usage);
      return [[text, this.counts[id] + this.annotatedWeight * this.annotatedCounts[id], ...shares]];
    });
    const weighted = this.annotated.map((word) => ({
      ...word,
      count: word.count * (1 + this.annotatedWeight),
    }));
    const tagged = [...this.words, ...weighted].filter(
      ({ morphs, categories }) => categories.length === morphs.length,
    );
    return { morphs, transitions: countTransitions(tagged) };
  }

  /** Gives every word its likeliest categories and, with `resegment`, morphs. Returns the share that changed. */
  decode(resegment: boolean): number {
    const hmm = hmmOf(this.estimate());
    const ids = hmm.morphs.map((morph) => this.idOf(morph));
    const segmenter = new HmmSegmenter(hmm, this.spelling);
    let changed = 0;
    const update = (word: Analysis, isFree: boolean): void => {
      const morphs = word.morphs.map((morph) => this.texts[morph]);
      const path = segmenter.decode(morphs.join(""), isFree ? undefined : cutsOf(morphs));
      if (path.some(({ state, morph }, at) => state !== word.categories[at] || morph !== morphs[at]))
        changed++;
      word.morphs = path.map(({ morph, index }) => ids[index] ?? this.idOf(morph));
      word.categories = path.map(({ state }) => state);
    };
    for (const word of this.words) update(word, resegment);
    for (const word of this.annotated) update(word, false);
    return changed / this.words.length;
  }
}
