/** Segments a corpus straight into ids for counting. */
import type { Shard } from "../corpus/shard.js";
import { type ArraysFile, loadArrays, saveArrays } from "../io/arrays-file.js";
import type { Marker } from "../markers/styles.js";
import { type EncodeInput, type EncodedShard, encodeShard } from "../ngram/counting/encode-shard.js";
import { type EncodedCorpus, type ListedUnits, encodeCorpus } from "../ngram/counting/encoded-corpus.js";
import type { Task } from "../run/task.js";
import type { Workspace } from "../run/workspace.js";
import type { SegmenterModel } from "../segment/model-file.js";
import { Tokenizer } from "./tokenizer.js";

export interface TokenizerSpec {
  model: ArraysFile<SegmenterModel>;
  marker: Marker;
}

/** Raw text straight to token ids, with no token stream in between. */
export async function encodeText(input: EncodeInput & TokenizerSpec): Promise<EncodedShard> {
  return encodeShard(input, await Tokenizer.of(loadArrays(input.model), input.marker));
}

const ENCODE_TEXT: Task<EncodeInput & TokenizerSpec, EncodedShard> = {
  module: "src/tokenize/encode-text",
  run: encodeText,
};

export function segmentCorpus(
  workspace: Workspace,
  shards: Shard[],
  segmenter: SegmenterModel,
  marker: Marker,
  listed: ListedUnits,
): Promise<EncodedCorpus> {
  const extra = { model: saveArrays(workspace.path("segmenter"), segmenter), marker };
  return encodeCorpus(workspace, shards, { task: ENCODE_TEXT, extra, stage: "segmenting" }, listed);
}
