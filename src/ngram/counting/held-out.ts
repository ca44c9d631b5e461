import { SpillFile, SpillReader, SpillWriter } from "../../io/spill.js";
import { sum } from "../../math/arrays.js";
import { ABSENT } from "../../math/pair-index.js";
import type { Task } from "../../run/task.js";
import type { Workspace } from "../../run/workspace.js";
import { END_ID, START_ID, UNKNOWN_ID, type UnitTexts, unitTableOf, unitText } from "../vocabulary.js";
import type { CorpusShard, EncodedCorpus } from "./encoded-corpus.js";

/** Held-out sentences as ids, each from `<s>` to `</s>`, end to end. */
export type HeldOut = Int32Array;

/** A few dozen discounts need no more tokens than this. */
export const MOST_DEV_TOKENS = 250_000;
const OWN_DEV_TOKENS = 100_000;
/** At most one sentence in this many is held out. */
const LEAST_SPACING = 25;

/** A token that `units` lacks becomes `missing`. */
export function numberSentences(sentences: string[][], units: UnitTexts, missing = UNKNOWN_ID): HeldOut {
  const table = unitTableOf(units);
  const idOf = (token: string): number =>
    table.findText(token) === ABSENT ? missing : table.findText(token);
  return Int32Array.from(sentences.flatMap((tokens) => [START_ID, ...tokens.map(idOf), END_ID]));
}

export function sentencesOf(dev: HeldOut, units: UnitTexts): string[][] {
  const sentences: string[][] = [];
  for (const unit of dev) {
    if (unit === START_ID) sentences.push([]);
    else if (unit !== END_ID) sentences[sentences.length - 1].push(unitText(units, unit));
  }
  return sentences;
}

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
  const renumbering: number[] = [];
  for (const reader = new SpillReader(shard.renumbering); !reader.done;) renumbering.push(reader.read());
  const reader = new SpillReader(shard.ids);
  const dev: number[] = [];
  let { sentences } = shard;
  const ids = SpillFile.with(path, (file) => {
    const writer = new SpillWriter(file);
    for (let sentence = firstSentence; !reader.done; sentence++) {
      const isHeld = sentence % spacing === spacing - 1;
      if (isHeld) sentences--;
      for (let id = START_ID; id !== END_ID;) {
        id = reader.read();
        if (isHeld) dev.push(renumbering[id]);
        else writer.write(id);
      }
    }
    return writer.finish();
  });
  return { shard: { ...shard, ids, sentences, length: shard.length - dev.length }, dev };
}

const HOLD_OUT: Task<HoldOutInput, ReturnType<typeof holdOutOfShard>> = {
  module: "src/ngram/counting/held-out",
  run: holdOutOfShard,
};
