import { isForcedCut } from "../../training/spelled-words.js";
import { EDGE, categoryProbabilities } from "../flatcat/categories.js";
import type { NestedCorpus } from "./corpus.js";
import { CatmapCost, type MorphEntry } from "./cost.js";
import { CATEGORY_PAIRS, type Parts, restricted } from "./parts.js";
import { type Context, type Span, contextAt, contextsOf, forEachPlace, pairsIn, singlesIn } from "./spans.js";

/** A smaller gain may be an error of rounding. */
const LEAST_GAIN = 1e-4;
/** A part is not tried in a category that is less likely than this for it. */
const LEAST_SHARE = 0.001;

/**
 * One round of the search of Categories-MAP. Each change rewrites a span as one entry in all its words at once,
 * in the category that suits each word best. Both kinds of round stop at `most` changes, and return their number.
 */
export class Epoch {
  readonly cost: CatmapCost;

  constructor(
    private readonly corpus: NestedCorpus,
    letterCosts: Map<string, number>,
  ) {
    this.cost = new CatmapCost(corpus, letterCosts);
  }

  /** Makes one entry of two neighbours, commonest first: a known one, or a new one, spelled or made of the two. */
  join(most: number, forceSplit: string[]): number {
    const { corpus, cost } = this;
    let changes = 0;
    for (const span of pairsIn(corpus.words)) {
      if (changes >= most) break;
      const [first, second] = span.morphs.map((morph) => corpus.texts[morph]);
      if (isForcedCut(first, second, forceSplit)) continue;
      const contexts = contextsOf(span);
      if (contexts.length === 0) continue;
      const whole = corpus.idOf(first + second);
      const choices = cost.has(whole) ? [cost.entries.get(whole)!] : this.joinings(whole, span);
      if (this.improve(span, contexts, whole, choices, 0)) changes++;
    }
    return changes;
  }

  /** Finds each entry's cheapest form, shortest first: spelled out, or cut in two anywhere. */
  split(most: number): number {
    const { corpus, cost } = this;
    let changes = 0;
    for (const span of singlesIn(corpus.words, corpus.entries)) {
      const [morph] = span.morphs;
      if (changes >= most) break;
      if (!cost.has(morph)) continue;
      const contexts = contextsOf(span);
      const entry = cost.entries.get(morph)!;
      const choices = this.entriesOf(morph, entry.left, entry.right, this.cuts(morph));
      if (this.improve(span, contexts, morph, choices, this.price(span, contexts, morph, entry))) changes++;
    }
    return changes;
  }

  /** Until the next estimate, a new entry has its parts' outer perplexities, as far as its words allow. */
  private joinings(whole: number, { morphs, words }: Span): MorphEntry[] {
    const [first, second] = morphs.map((morph) => this.cost.entries.get(morph)!);
    return this.entriesOf(whole, Math.min(first.left, words.length), Math.min(second.right, words.length), [
      morphs,
    ]);
  }

  /** The pairs that spell a morph. One part may be new, but two new ones never cost less than the spelling. */
  private cuts(morph: number): number[][] {
    const { corpus, cost } = this;
    const text = corpus.texts[morph];
    return corpus.spelling
      .edges(text)
      .slice(1, -1)
      .map((cut) => [text.slice(0, cut), text.slice(cut)])
      .filter((texts) => texts.some((part) => cost.has(corpus.find(part))))
      .map((texts) =>
        texts.map((text) => {
          const part = corpus.idOf(text);
          if (!cost.has(part)) this.define(part, this.entriesOf(part, 1, 1, [])[0]);
          return part;
        }),
      );
  }

  /** A morph spelled out, and made of each of `pairs` in all likely categories. */
  private entriesOf(morph: number, left: number, right: number, pairs: number[][]): MorphEntry[] {
    const { corpus, cost } = this;
    const own = categoryProbabilities(corpus.lengths[morph], left, right, corpus.usage);
    const sharesOf = (part: number): number[] => cost.entries.get(part)!.shares;
    const entryOf = (parts?: Parts): MorphEntry =>
      cost.entryOf(corpus.texts[morph], left, right, restricted(own, parts, sharesOf), parts);
    const entries = [entryOf()];
    for (const morphs of pairs) {
      const [first, second] = morphs.map(sharesOf);
      for (const categories of CATEGORY_PAIRS)
        if (Math.min(first[categories[0]], second[categories[1]]) >= LEAST_SHARE)
          entries.push(entryOf({ morphs, categories }));
    }
    return entries;
  }

  /** Makes the cheapest of `choices` the entry of `whole`, and rewrites the span as it, if that beats `standing`. */
  private improve(
    span: Span,
    contexts: Context[],
    whole: number,
    choices: MorphEntry[],
    standing: number,
  ): boolean {
    const prices = choices.map((entry) => this.price(span, contexts, whole, entry));
    const lowest = Math.min(...prices);
    if (lowest > standing - LEAST_GAIN) return false;
    this.define(whole, choices[prices.indexOf(lowest)]);
    forEachPlace(span, (word, at) => {
      const category = this.rewrite(span, contextAt(word, at, span.morphs.length), whole, 1);
      word.morphs.splice(at, span.morphs.length, whole);
      word.categories.splice(at, span.morphs.length, category);
    });
    return true;
  }

  private define(morph: number, entry: MorphEntry): void {
    this.cost.define(morph, entry);
    if (entry.parts) this.corpus.parts.set(morph, entry.parts);
    else this.corpus.parts.delete(morph);
  }

  /** What a change would add to the cost, found by making it and taking it back. */
  private price(span: Span, contexts: Context[], whole: number, entry: MorphEntry): number {
    const { cost } = this;
    const [before, old] = [cost.total, cost.entries.get(whole)];
    cost.define(whole, entry);
    for (const context of contexts) this.rewrite(span, context, whole, 1);
    const after = cost.total;
    for (const context of contexts) this.rewrite(span, context, whole, -1);
    if (old) cost.define(whole, old);
    return after - before;
  }

  /** Charges for `whole` in place of the span, or with a negative `sign` takes that back. Returns its category. */
  private rewrite(
    { morphs }: Span,
    { before, categories, after, count }: Context,
    whole: number,
    sign: number,
  ): number {
    const { cost } = this;
    const { prices } = cost;
    const { emissions } = cost.entries.get(whole)!;
    let [best, lowest] = [0, Infinity];
    for (let category = 0; category < EDGE; category++) {
      const price =
        prices.transition(before, category) + emissions[category] + prices.transition(category, after);
      if (price >= lowest) continue;
      best = category;
      lowest = price;
    }
    cost.use(whole, best, sign * count);
    for (let at = 0; at < morphs.length; at++) cost.use(morphs[at], categories[at], -sign * count);
    cost.addTransitions(sign * count * (lowest - emissions[best] - prices.path(before, categories, after)));
    return best;
  }
}
