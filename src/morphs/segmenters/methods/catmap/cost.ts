import { withRoom } from "../../../../base/math/arrays.js";
import { logChoose, logFactorial, nLogN } from "../../../../base/math/logs.js";
import { EDGE } from "../flatcat/categories.js";
import type { NestedCorpus } from "./corpus.js";
import type { Parts } from "./parts.js";
import { Prices } from "./prices.js";

/** One way to have a morph in the lexicon. */
export interface MorphEntry {
  parts?: Parts;
  /** Perplexities. */
  left: number;
  right: number;
  /** P(category | morph), and what `Prices` makes of it. */
  shares: number[];
  emissions: number[];
  /** Without the emissions of its parts. */
  cost: number;
}

/**
 * The cost of the words and the lexicon in nats, kept exact through one round of changes.
 * An entry is in the lexicon, and uses its parts, for just as long as something uses it.
 */
export class CatmapCost {
  readonly prices: Prices;
  readonly entries = new Map<number, MorphEntry>();
  /** By morph, and by morph and category. */
  private counts: Float64Array;
  private uses: Float64Array;
  /** N and M in the formula of `total`. */
  private tokens = 0;
  private types = 0;
  /** The sum of the terms that depend on neither. */
  private rest = 0;

  constructor(
    private readonly corpus: NestedCorpus,
    letterCosts: Map<string, number>,
  ) {
    this.prices = new Prices(corpus.estimate(), letterCosts);
    this.counts = new Float64Array(corpus.texts.length);
    this.uses = new Float64Array(EDGE * corpus.texts.length);
    const { texts, left, right, shares, parts } = corpus;
    for (const morph of corpus.entries)
      this.entries.set(
        morph,
        this.entryOf(texts[morph], left[morph], right[morph], shares[morph], parts.get(morph)),
      );
    for (const { morphs, categories, count } of corpus.words) {
      morphs.forEach((morph, at) => this.use(morph, categories[at], count));
      this.addTransitions(count * this.prices.path(EDGE, categories, EDGE));
    }
  }

  /** N·ln N − Σ n·ln n + ln C(N−1, M−1) − ln M!, and the prices of all transitions, emissions and entries. */
  get total(): number {
    const { tokens, types } = this;
    return this.rest + nLogN(tokens) + logChoose(tokens - 1, types - 1) - logFactorial(types);
  }

  has(morph: number | undefined): boolean {
    return morph !== undefined && this.counts[morph] > 0;
  }

  entryOf(text: string, left: number, right: number, shares: number[], parts?: Parts): MorphEntry {
    const { prices } = this;
    const cost =
      prices.features(left, right) + (parts ? prices.composition(parts.categories) : prices.spelling(text));
    return { parts, left, right, shares, emissions: prices.emissions(shares), cost };
  }

  /** Gives a morph another entry, or its first. */
  define(morph: number, entry: MorphEntry): void {
    this.counts = withRoom(this.counts, morph + 1);
    this.uses = withRoom(this.uses, EDGE * (morph + 1));
    const old = this.entries.get(morph)!;
    this.entries.set(morph, entry);
    if (!this.has(morph)) return;
    this.list(entry, 1);
    this.list(old, -1);
    for (let category = 0; category < EDGE; category++)
      this.rest += this.uses[EDGE * morph + category] * (entry.emissions[category] - old.emissions[category]);
  }

  /** Negative `times` take uses back. */
  use(morph: number, category: number, times: number): void {
    const entry = this.entries.get(morph)!;
    const before = this.counts[morph];
    const after = (this.counts[morph] += times);
    this.uses[EDGE * morph + category] += times;
    this.tokens += times;
    this.rest += times * entry.emissions[category] + nLogN(before) - nLogN(after);
    if (before === 0 || after === 0) this.list(entry, Math.sign(times));
  }

  addTransitions(nats: number): void {
    this.rest += nats;
  }

  private list({ parts, cost }: MorphEntry, times: number): void {
    this.types += times;
    this.rest += times * cost;
    if (!parts) return;
    this.use(parts.morphs[0], parts.categories[0], times);
    this.use(parts.morphs[1], parts.categories[1], times);
  }
}
