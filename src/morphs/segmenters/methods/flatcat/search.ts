import { range, sum, tally } from "../../../../base/math/arrays.js";
import { nLogN } from "../../../../base/math/logs.js";
import { PairIndex } from "../../../../base/math/pair-index.js";
import { transitionCosts } from "../hmm.js";
import {
  type Analysis,
  EDGE,
  PERPLEXITY_COST,
  STATES,
  categoryProbabilities,
  categoryTotals,
} from "./categories.js";
import type { AnalysedCorpus } from "./corpus.js";

const CATEGORY_IDS = range(EDGE);

/** How often something stands between each two states, by `before * STATES + after`. */
type Contexts = Map<number, number>;

/** A morph, perhaps new, as a part of a change. */
interface Part {
  text: string;
  /** −ln of P(category | morph) over the category's total. */
  costs: number[];
}

/**
 * FlatCat's local search (Grönroos et al. 2014): splits a morph, or joins a pair, in all words at once where that
 * lowers α·(cost of the data) + β·(cost of the annotations) + the cost of the lexicon. Counts are kept exact
 * from change to change; transitions and perplexities stay as they were at the start of the pass.
 */
export class LocalSearch {
  private readonly transitions: Float64Array;
  private readonly totals: number[];
  private readonly letterCosts = new Map<string, number>();
  /** What a morph costs beyond its letters: its end, its count and its two perplexities, less its place in the list. */
  private readonly entryCost: number;
  /** Annotated morph tokens for each plain one. */
  private readonly annotatedShare: number;

  constructor(
    private readonly corpus: AnalysedCorpus,
    private readonly corpusWeight: number,
  ) {
    const model = corpus.estimate();
    this.transitions = transitionCosts(model.transitions, STATES);
    const [types, tokens] = [model.morphs.length, sum(corpus.counts)];
    this.annotatedShare = sum(corpus.annotatedCounts) / tokens;
    const scale = tokens / sum(model.morphs.map(([, count]) => count));
    this.totals = categoryTotals(model).map((total) => total * scale);
    const letters = new Map<string, number>();
    for (const [morph] of model.morphs) for (const letter of morph) tally(letters, letter);
    const symbols = sum(letters.values()) + types;
    for (const [letter, count] of letters) this.letterCosts.set(letter, Math.log(symbols / count));
    this.entryCost =
      Math.log(symbols / types) +
      Math.log(Math.max(tokens / types - 1, 1)) -
      Math.log(types) +
      2 * PERPLEXITY_COST;
  }

  /** Shortest morphs first. The annotations' morphs stay. */
  split(): void {
    const { corpus } = this;
    const { texts, lengths, counts } = corpus;
    const contexts = new Map<number, Contexts>();
    for (const word of corpus.words)
      word.morphs.forEach((morph, at) => addContext(contexts, morph, word, at, at));
    const splits = new Map<number, number[]>();
    for (const morph of [...contexts.keys()].sort((a, b) => lengths[a] - lengths[b])) {
      if (corpus.annotatedCounts[morph] > 0 || counts[morph] !== sum(contexts.get(morph)!.values())) continue;
      const whole = [this.partOf(texts[morph], morph, morph)];
      let best: { change: number; parts?: Part[] } = { change: 0 };
      for (const cut of corpus.spelling.edges(texts[morph]).slice(1, -1)) {
        const parts = [
          this.partOf(texts[morph].slice(0, cut), morph, -1),
          this.partOf(texts[morph].slice(cut), -1, morph),
        ];
        if (
          parts.some(({ text }) => splits.has(corpus.find(text) ?? -1)) ||
          parts.every(({ text }) => !this.countOf(text))
        )
          continue;
        const change = this.costOfChange(whole, parts, contexts.get(morph)!);
        if (change < best.change) best = { change, parts };
      }
      if (best.parts) splits.set(morph, this.apply(whole, best.parts, counts[morph]));
    }
    for (const word of corpus.words) word.morphs = word.morphs.flatMap((morph) => splits.get(morph) ?? morph);
  }

  /** Commonest pairs first, each morph at most once a pass. Pairs that the annotations keep apart stay apart. */
  join(staysAlone: (morph: string) => boolean): void {
    const { corpus } = this;
    const { texts } = corpus;
    const pairs = new PairIndex();
    for (const { morphs } of corpus.annotated)
      morphs.slice(1).forEach((second, at) => pairs.add(morphs[at], second));
    const annotatedPairs = pairs.size;
    const contexts = new Map<number, Contexts>();
    for (const word of corpus.words)
      word.morphs
        .slice(1)
        .forEach((second, at) => addContext(contexts, pairs.add(word.morphs[at], second), word, at, at + 1));

    const joins = new Map<number, number>();
    const touched = new Set<number>();
    const candidates = Array.from(contexts, ([pair, seen]) => ({
      pair,
      seen,
      count: sum(seen.values()),
    })).filter(({ pair, count }) => pair >= annotatedPairs && count > 1);
    for (const { pair, seen, count } of candidates.sort((a, b) => b.count - a.count)) {
      const [first, second] = [pairs.first(pair), pairs.second(pair)];
      if (first === second || [first, second].some((morph) => touched.has(morph) || staysAlone(texts[morph])))
        continue;
      const parts = [first, second].map((morph) => this.partOf(texts[morph], morph, morph));
      const whole = [this.partOf(texts[first] + texts[second], first, second)];
      if (!(this.costOfChange(parts, whole, seen) < 0)) continue;
      joins.set(pair, this.apply(parts, whole, count)[0]);
      touched.add(first).add(second);
    }
    for (const { morphs } of corpus.words) {
      for (let at = 0; at + 1 < morphs.length; at++) {
        const joined = joins.get(pairs.find(morphs[at], morphs[at + 1]));
        if (joined !== undefined) morphs.splice(at, 2, joined);
      }
    }
  }

  private countOf(text: string): number {
    return this.corpus.counts[this.corpus.find(text) ?? -1] ?? 0;
  }

  /** A new morph takes its perplexity on each side from the morph that it shares that side with, if any. */
  private partOf(text: string, leftLike: number, rightLike: number): Part {
    const { corpus } = this;
    const id = this.countOf(text) ? corpus.find(text)! : -1;
    const [left, right] = [
      corpus.left[id] ?? corpus.left[leftLike] ?? 1,
      corpus.right[id] ?? corpus.right[rightLike] ?? 1,
    ];
    const shares = categoryProbabilities(
      corpus.lengths[id] ?? corpus.spelling.letters(text).length,
      left,
      right,
      corpus.usage,
    );
    return { text, costs: shares.map((share, category) => Math.log(this.totals[category] / share)) };
  }

  private costOfChange(before: Part[], after: Part[], contexts: Contexts): number {
    const { corpus } = this;
    const times = sum(contexts.values());
    let [data, lexicon] = [0, 0];
    for (const [context, count] of contexts)
      data += count * (this.cheapestTagging(after, context) - this.cheapestTagging(before, context));
    const changes = new Map<string, number>();
    for (const { text } of before) tally(changes, text, -times);
    for (const { text } of after) tally(changes, text, times);
    for (const [text, change] of changes) {
      const count = this.countOf(text);
      const annotated = corpus.annotatedCounts[corpus.find(text) ?? -1] ?? 0;
      // The lone `change` is the first-order effect on the categories' totals.
      data += nLogN(count) - nLogN(count + change) + change;
      data +=
        corpus.annotatedWeight *
        (change * this.annotatedShare - (annotated && annotated * Math.log1p(change / count)));
      if (count === 0 || count + change === 0)
        lexicon +=
          Math.sign(change) *
          (this.entryCost + sum(Array.from(text, (letter) => this.letterCosts.get(letter)!)));
    }
    return this.corpusWeight * data + lexicon;
  }

  private cheapestTagging(parts: Part[], context: number): number {
    const { transitions } = this;
    const [from, to] = [Math.floor(context / STATES), context % STATES];
    let lowest = Infinity;
    for (const first of CATEGORY_IDS) {
      const start = transitions[from * STATES + first] + parts[0].costs[first];
      if (parts.length === 1) lowest = Math.min(lowest, start + transitions[first * STATES + to]);
      else
        for (const second of CATEGORY_IDS)
          lowest = Math.min(
            lowest,
            start +
              transitions[first * STATES + second] +
              parts[1].costs[second] +
              transitions[second * STATES + to],
          );
    }
    return lowest;
  }

  private apply(before: Part[], after: Part[], times: number): number[] {
    const { corpus } = this;
    for (const { text } of before) corpus.counts[corpus.idOf(text)] -= times;
    return after.map(({ text }) => {
      const id = corpus.idOf(text);
      corpus.counts[id] = (corpus.counts[id] ?? 0) + times;
      return id;
    });
  }
}

function addContext(
  contexts: Map<number, Contexts>,
  key: number,
  { categories, count }: Analysis,
  first: number,
  last: number,
): void {
  const context = (categories[first - 1] ?? EDGE) * STATES + (categories[last + 1] ?? EDGE);
  tally(contexts.get(key) ?? contexts.set(key, new Map()).get(key)!, context, count);
}
