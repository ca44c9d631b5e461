import { sum, tally } from "../../../../base/math/arrays.js";
import { nLogN } from "../../../../base/math/logs.js";
import type { Spelling } from "../../../../text/normalize/spelling.js";
import type { RankedSplit, Segmenter } from "../../segmenter.js";
import type { BaselineModel } from "./model.js";

const LONGEST_MORPH = 30;
/** For a letter whose cost overflows under a model's extreme numbers, so that every word has some split. */
const LAST_RESORT = 1e9;

/**
 * Morfessor 2.0's decoder in full (Virpioja et al. 2013). With `smoothing`, a new morph may be used at about the
 * price of adding it to the lexicon, so that an unseen name can stay whole.
 */
export class RankingSegmenter implements Segmenter {
  private readonly counts: Map<string, number>;
  private readonly letterCounts = new Map<string, number>();
  private readonly letterTotal: number;
  private readonly logTotal: number;

  constructor(
    private readonly model: BaselineModel,
    private readonly spelling: Spelling,
    private readonly smoothing: number,
  ) {
    this.counts = new Map(model.morphs);
    for (const [morph] of model.morphs)
      for (const letter of spelling.letters(morph)) tally(this.letterCounts, letter);
    this.letterTotal = sum(this.letterCounts.values());
    this.logTotal = Math.log(sum(this.counts.values()) + model.words + smoothing);
  }

  split(word: string): string[] {
    return this.rank(word, 1)[0].morphs;
  }

  /** The likeliest splits, each with its probability given the word. */
  rank(word: string, count: number): RankedSplit[] {
    const letters = this.spelling.letters(word);
    type Path = { cost: number; morph: string; before?: Path };
    const best: Path[][] = [[{ cost: 0, morph: "" }]];
    /** −ln of the sum over all splits, up to each letter. */
    const totals = [0];
    for (let end = 1; end <= letters.length; end++) {
      const paths: Path[] = [];
      const sums: number[] = [];
      for (let start = Math.max(end - LONGEST_MORPH, 0); start < end; start++) {
        const part = letters.slice(start, end);
        let cost = this.costOf(part, letters.length);
        if (!Number.isFinite(cost)) {
          if (part.length > 1) continue;
          cost = LAST_RESORT;
        }
        sums.push(totals[start] + cost);
        for (const before of best[start])
          paths.push({ cost: before.cost + cost, morph: part.join(""), before });
      }
      const least = Math.min(...sums);
      totals.push(least - Math.log(sum(sums.map((cost) => Math.exp(least - cost)))));
      best.push(paths.sort((a, b) => a.cost - b.cost).slice(0, count));
    }
    return best[letters.length].map((last) => {
      const morphs: string[] = [];
      for (let path = last; path.before; path = path.before) morphs.push(path.morph);
      return { morphs: morphs.reverse(), probability: Math.exp(totals[letters.length] - last.cost) };
    });
  }

  private costOf(letters: string[], wordLength: number): number {
    const { smoothing, logTotal } = this;
    const count = this.counts.get(letters.join(""));
    if (count !== undefined) return logTotal - Math.log(count + smoothing);
    if (smoothing === 0) return letters.length === 1 ? wordLength * logTotal + 1 : Infinity;
    const types = this.counts.size;
    const symbols = letters.length + 1;
    const spelling =
      symbols * Math.log(this.letterTotal + symbols) -
      Math.log(types + 1) -
      sum(letters.map((letter) => Math.log(this.letterCounts.get(letter) ?? 1)));
    return (
      logTotal -
      Math.log(smoothing) +
      ((types + smoothing) * Math.log(types + smoothing) - nLogN(types) + spelling) / this.model.corpusWeight
    );
  }
}
