/** Ranks passages for queries by Okapi BM25, to compare kinds of index terms (Kurimo et al. 2010). */
import { entryOf, sum, tally } from "../../base/math/arrays.js";

const [K1, B] = [1.2, 0.75];

export class Bm25 {
  /** For each term, pairs of a passage and the term's count there. */
  private readonly postings = new Map<string, number[]>();
  private readonly lengths: number[] = [];
  private totalLength = 0;

  add(terms: string[]): void {
    const counts = new Map<string, number>();
    for (const term of terms) tally(counts, term);
    for (const [term, count] of counts)
      entryOf(this.postings, term, () => []).push(this.lengths.length, count);
    this.lengths.push(terms.length);
    this.totalLength += terms.length;
  }

  /** One over the rank of `answer`. It is last among its equals, and has no rank if no term matches. */
  reciprocalRank(query: string[], answer: number): number {
    const { lengths } = this;
    const [scores, meanLength] = [new Float64Array(lengths.length), this.totalLength / lengths.length];
    for (const term of query) {
      const pairs = this.postings.get(term) ?? [];
      const rarity = Math.log(1 + (lengths.length - pairs.length / 2 + 0.5) / (pairs.length / 2 + 0.5));
      for (let at = 0; at < pairs.length; at += 2) {
        const [passage, count] = [pairs[at], pairs[at + 1]];
        scores[passage] +=
          (rarity * count * (K1 + 1)) / (count + K1 * (1 - B + (B * lengths[passage]) / meanLength));
      }
    }
    return scores[answer] > 0 ? 1 / sum(scores.map((score) => +(score >= scores[answer]))) : 0;
  }
}
