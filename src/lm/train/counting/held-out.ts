import { sum } from "../../../base/math/arrays.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import type { HeldOut } from "../../model/vocabulary.js";
import type { CorpusShard, EncodedCorpus } from "./encoded-corpus.js";
import { keepSentences } from "./subset.js";

/** A few dozen discounts need no more tokens than this. */
export const MOST_DEV_TOKENS = 250_000;
const OWN_DEV_TOKENS = 100_000;
/** At most one sentence in this many is held out. */
const LEAST_SPACING = 25;

interface HoldOutInput {
  shard: CorpusShard;
  firstSentence: number;
  spacing: number;
  path: string;
}

/** Takes evenly spread sentences out of a corpus. */
export async function holdOut(
  workspace: Workspace,
  corpus: EncodedCorpus,
  leastSpacing = LEAST_SPACING,
): Promise<{ rest: EncodedCorpus; dev: HeldOut }> {
  const spacing = Math.max(leastSpacing, Math.round(corpus.tokens / OWN_DEV_TOKENS));
  const { shards } = corpus;
  let sentences = 0;
  const inputs = shards.map((shard) => {
    sentences += shard.sentences;
    return { shard, firstSentence: sentences - shard.sentences, spacing, path: workspace.path("ids") };
  });
  const sizes = shards.map((shard) => shard.length);
  const parts = await workspace.run(HOLD_OUT, inputs, {
    stage: "holding out",
    unit: "tokens",
    sizes,
    disk: { bytes: 2 * sum(sizes) },
  });
  return {
    rest: { ...corpus, shards: parts.map(({ shard }) => shard) },
    dev: Int32Array.from(parts.flatMap(({ dev }) => dev)),
  };
}

export function holdOutOfShard({ shard, firstSentence, spacing, path }: HoldOutInput): {
  shard: CorpusShard;
  dev: number[];
} {
  const dev: number[] = [];
  let sentence = firstSentence;
  const rest = keepSentences(shard, path, (units, length) => {
    if (sentence++ % spacing !== spacing - 1) return true;
    for (let at = 0; at < length; at++) dev.push(units[at]);
    return false;
  });
  return { shard: rest, dev };
}

const HOLD_OUT: Task<HoldOutInput, ReturnType<typeof holdOutOfShard>> = {
  module: "src/lm/train/counting/held-out",
  run: holdOutOfShard,
};
