/** A fixed-order model as counts on disk: count, then estimate the discounts. */
import { range, sum } from "../../../base/math/arrays.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { type Discounts, FALLBACK_DISCOUNTS, estimateDiscounts } from "../kneser-ney.js";
import { type CountedPartition, countCorpus, countsOfCounts } from "./count.js";
import type { EncodedCorpus } from "./encoded-corpus.js";
import { Unigrams } from "./unigrams.js";

/** Everything that fixes a Kneser-Ney model. Its probabilities are worked out as it is written. */
export interface CountedModel {
  corpus: EncodedCorpus;
  /** The highest order that has n-grams left. */
  order: number;
  unigrams: Unigrams;
  partitions: CountedPartition[];
  // The rest are indexed by order, from 1.
  thresholds: number[];
  discounts: Discounts[];
  sizes: number[];
  /** The orders whose counts gave no valid discounts. */
  fallbackOrders: number[];
}

/** Counts a corpus up to `order`, and estimates the discounts. The last of `prune` serves the orders above it. */
export async function countModel(
  workspace: Workspace,
  corpus: EncodedCorpus,
  order: number,
  prune: number[],
): Promise<CountedModel> {
  // Unigram counts are read off the bigrams.
  const depth = Math.max(order, 2);
  const orders = range(depth + 1);
  const thresholds = orders.map((n) =>
    n > order ? Number.MAX_SAFE_INTEGER : (prune[n - 1] ?? prune.at(-1) ?? 0),
  );
  const partitions = await countCorpus(workspace, corpus, { depth, thresholds, counting: "adjusted" });
  const unigrams = new Unigrams(corpus, partitions, order, thresholds[1]);

  const sizes = orders.map((n) =>
    n === 1 ? unigrams.keptCount : sum(partitions.map(({ tallies }) => tallies[n].kept)),
  );
  const top = sizes.findLastIndex((size) => size > 0);
  const estimated = orders.map((n) =>
    estimateDiscounts(n === 1 ? unigrams.countsOfCounts : countsOfCounts(partitions, n)),
  );
  return {
    corpus,
    order: top,
    unigrams,
    partitions,
    thresholds,
    discounts: estimated.map((discounts) => discounts ?? FALLBACK_DISCOUNTS),
    sizes: sizes.slice(0, top + 1),
    fallbackOrders: orders.filter((n) => n >= 1 && n <= top && !estimated[n]),
  };
}
