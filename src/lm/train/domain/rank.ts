/**
 * Ranks general sentences by how much they are like a domain's: by the difference of their cross-entropies under a
 * model of the domain, and one of an equally large sample of the general text (Moore and Lewis 2010).
 */
import { clamp, sum } from "../../../base/math/arrays.js";
import { scramble } from "../../../base/math/random.js";
import { type ArraysFile, loadArrays, saveArrays } from "../../../system/io/arrays-file.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import { NO_HISTORY, Step } from "../../model/language-model.js";
import { TreeModel } from "../../model/tree-model.js";
import type { CorpusShard, EncodedCorpus } from "../counting/encoded-corpus.js";
import { forEachSentence, keepSentences, withShards } from "../counting/subset.js";
import { growModel } from "../varigram/index.js";

/** Longer n-grams rank no better. Each task holds three such models. */
const RANKER = { order: 3, mostNgrams: 250_000 };
/** A rank is a step of the difference for a token, in log10. The sentences most like the domain have the lowest. */
const [RANKS, RANKS_PER_LOG] = [2048, 256];

interface RankInput {
  shard: CorpusShard;
  /** The domain's, and those of the two samples. */
  models: ArraysFile<TreeModel>[];
  sampled: number;
  path: string;
}

interface RankedShard {
  ranks: Spill;
  /** How many tokens have each rank. */
  histogram: number[];
}

type PickInput = { shard: CorpusShard; path: string } & (
  { ranks: Spill; worstRank: number } | { sample: number; sampled: number }
);

export class Ranking {
  private constructor(
    private readonly workspace: Workspace,
    private readonly shards: CorpusShard[],
    private readonly ranked: RankedShard[],
  ) {}

  static async of(workspace: Workspace, general: EncodedCorpus, domain: EncodedCorpus): Promise<Ranking> {
    const { shards } = general;
    const sampled = Math.min(domain.tokens / general.tokens, 0.5);
    const rankerOf = async (text: EncodedCorpus): Promise<ArraysFile<TreeModel>> => {
      const goal = { order: RANKER.order, size: text.unitCount + RANKER.mostNgrams };
      const { model } = await growModel(workspace, text, new Int32Array(0), goal);
      return saveArrays(workspace.path("ranker"), model.trimmed());
    };
    const models = [await rankerOf(domain)];
    // A model likes the sentences that it was trained on, so those of each sample are judged by the other's.
    for (const sample of [0, 1]) {
      const picked = await pick(workspace, shards, () => ({ sample, sampled }));
      models.push(
        picked.some(({ length }) => length > 0) ? await rankerOf(withShards(general, picked)) : models[0],
      );
    }
    const sizes = shards.map(({ length }) => length);
    const inputs = shards.map((shard) => ({ shard, models, sampled, path: workspace.path("ranks") }));
    const round = { stage: "ranking sentences", unit: "tokens", sizes, disk: { bytes: sum(sizes) / 10 } };
    return new Ranking(workspace, shards, await workspace.run(RANK, inputs, round));
  }

  /** The best sentences, with at least so many tokens. There is a shard for each of the general text's. */
  async best(tokens: number): Promise<CorpusShard[]> {
    const { workspace, shards, ranked } = this;
    let worstRank = -1;
    while (tokens > 0 && ++worstRank < RANKS - 1)
      tokens -= sum(ranked.map(({ histogram }) => histogram[worstRank]));
    return worstRank === RANKS - 1
      ? shards
      : pick(workspace, shards, (at) => ({ ranks: ranked[at].ranks, worstRank }));
  }
}

/** A sentence is in sample 0 or 1 by its own hash, so that the sharding does not matter. A higher number means neither. */
function sampleOf(units: Int32Array, length: number, sampled: number): number {
  let hash = 0;
  for (let at = 0; at < length; at++) hash = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) + units[at];
  return Math.floor((scramble(hash | 0) >>> 0) / 2 ** 32 / sampled);
}

export function rankShard({ shard, models, sampled, path }: RankInput): RankedShard {
  const [domain, ...samples] = models.map((file) => TreeModel.revive(loadArrays(file)));
  const [inDomain, inGeneral] = [new Step(), new Step()];
  const histogram = Array<number>(RANKS).fill(0);
  return SpillFile.with(path, (file) => {
    const writer = new SpillWriter(file);
    forEachSentence(shard, (units, length) => {
      const general = samples[+(sampleOf(units, length, sampled) === 0)];
      let difference = 0;
      inDomain.state = inGeneral.state = NO_HISTORY;
      for (let at = 0; at < length; at++) {
        domain.advance(inDomain.state, units[at], inDomain);
        general.advance(inGeneral.state, units[at], inGeneral);
        difference += inGeneral.logProb - inDomain.logProb;
      }
      const rank = clamp(Math.round(RANKS / 2 + (RANKS_PER_LOG * difference) / (length - 1)), 0, RANKS - 1);
      histogram[rank] += length - 2;
      writer.write(rank);
    });
    return { ranks: writer.finish(), histogram };
  });
}

function pick(
  workspace: Workspace,
  shards: CorpusShard[],
  ruleOf: (at: number) => { ranks: Spill; worstRank: number } | { sample: number; sampled: number },
): Promise<CorpusShard[]> {
  const sizes = shards.map(({ length }) => length);
  const inputs = shards.map((shard, at) => ({ shard, ...ruleOf(at), path: workspace.path("ids") }));
  return workspace.run(PICK, inputs, {
    stage: "choosing sentences",
    unit: "tokens",
    sizes,
    disk: { bytes: 2 * sum(sizes) },
  });
}

export function pickFromShard(input: PickInput): CorpusShard {
  const { shard, path } = input;
  if ("sample" in input)
    return keepSentences(
      shard,
      path,
      (units, length) => sampleOf(units, length, input.sampled) === input.sample,
    );
  const ranks = new SpillReader(input.ranks);
  return keepSentences(shard, path, () => ranks.read() <= input.worstRank);
}

const RANK: Task<RankInput, RankedShard> = { module: "src/lm/train/domain/rank", run: rankShard };
const PICK: Task<PickInput, CorpusShard> = { module: "src/lm/train/domain/rank", run: pickFromShard };
