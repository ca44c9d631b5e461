import { type Discounts, FOLLOWER_FIELDS, Followers, interpolate } from "../kneser-ney.js";
import type { CountedPartition } from "./count.js";
import type { EncodedCorpus } from "./encoded-corpus.js";
import { LevelReader } from "./levels.js";

/** What smoothing the bigrams needs to know of every unit. */
export interface UnigramTables {
  probabilities: Float32Array;
  totals: Float64Array;
  backoffs: Float64Array;
}

/** The unigram level, which alone spans partitions and is small enough to hold. */
export class Unigrams {
  readonly adjusted: Float64Array;
  readonly kept: Uint8Array;
  readonly keptCount: number;
  readonly countsOfCounts = [0, 0, 0, 0, 0];
  /** What follows the empty history. */
  readonly root = new Followers();
  private readonly followerFields: Float64Array;

  constructor(corpus: EncodedCorpus, partitions: CountedPartition[], order: number, threshold: number) {
    const { unitCount, listed } = corpus;
    const counts = new Float64Array(unitCount);
    this.adjusted = order === 1 ? counts : new Float64Array(unitCount);
    this.followerFields = new Float64Array(unitCount * FOLLOWER_FIELDS.length);
    for (const { levels } of partitions) {
      for (const unigram = new LevelReader(levels[1]); !unigram.done;) {
        unigram.next();
        FOLLOWER_FIELDS.forEach((field, at) => {
          this.followerFields[unigram.token * FOLLOWER_FIELDS.length + at] += unigram.followers[field];
        });
      }
      // Every token but `<s>` ends one bigram.
      for (const bigram = new LevelReader(levels[2]); !bigram.done;) {
        bigram.next();
        counts[bigram.token] += bigram.count;
        if (order > 1) this.adjusted[bigram.token]++;
      }
    }
    this.kept = listed.map((isListed, unit) => +(isListed === 1 || counts[unit] > threshold));
    this.keptCount = this.kept.reduce((total, kept) => total + kept, 0);
    this.adjusted.forEach((adjusted, unit) => {
      this.root.add(adjusted, this.kept[unit] === 1);
      if (adjusted <= 4) this.countsOfCounts[adjusted]++;
    });
  }

  followersOf(unit: number): Followers {
    const followers = new Followers();
    FOLLOWER_FIELDS.forEach(
      (field, at) => (followers[field] = this.followerFields[unit * FOLLOWER_FIELDS.length + at]),
    );
    return followers;
  }

  /** Below the unigrams lies the uniform distribution over every unit but `<s>`. */
  get uniform(): number {
    return 1 / (this.keptCount - 1);
  }

  smooth(unigramDiscounts: Discounts, bigramDiscounts: Discounts): UnigramTables {
    const { root, adjusted } = this;
    const backoff = root.backoff(unigramDiscounts);
    return {
      probabilities: Float32Array.from(adjusted, (count) =>
        interpolate(count, unigramDiscounts, root.total, backoff, this.uniform),
      ),
      totals: adjusted.map((_, unit) => this.followersOf(unit).total),
      backoffs: adjusted.map((_, unit) => this.followersOf(unit).backoff(bigramDiscounts)),
    };
  }
}
