/** Segments a corpus straight into ids for counting. */
import type { Marker } from "../../../morphs/markers/styles.js";
import type { SegmenterModel } from "../../../morphs/segmenters/model.js";
import { Tokenizer } from "../../../morphs/tokenize/tokenizer.js";
import { type ArraysFile, loadArrays, saveArrays } from "../../../system/io/arrays-file.js";
import type { Task } from "../../../system/threads/task.js";
import type { Workspace } from "../../../system/workspace/workspace.js";
import type { Shard } from "../../../text/corpus/shard.js";
import { Normalizer } from "../../../text/normalize/normalize.js";
import type { Profile } from "../../../text/normalize/profile.js";
import { type EncodeInput, type EncodedShard, encodeShard } from "./encode-shard.js";
import { type EncodedCorpus, type ListedUnits, encodeCorpus } from "./encoded-corpus.js";

export interface TokenizerSpec {
  model: ArraysFile<SegmenterModel>;
  marker: Marker;
}

/** Raw text straight to token ids, with no token stream in between. */
export async function encodeText(input: EncodeInput & TokenizerSpec): Promise<EncodedShard> {
  return encodeShard(input, await Tokenizer.of(loadArrays(input.model), input.marker));
}

const ENCODE_TEXT: Task<EncodeInput & TokenizerSpec, EncodedShard> = {
  module: "src/lm/train/counting/encode-text",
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

export async function encodeWords(input: EncodeInput & { profile: Profile }): Promise<EncodedShard> {
  return encodeShard(input, await Normalizer.of(input.profile));
}

const ENCODE_WORDS: Task<EncodeInput & { profile: Profile }, EncodedShard> = {
  module: "src/lm/train/counting/encode-text",
  run: encodeWords,
};

/** Raw text to whole words. Those outside `vocabulary` count as `<unk>`. */
export function numberWords(
  workspace: Workspace,
  shards: Shard[],
  profile: Profile,
  vocabulary: Iterable<string>,
): Promise<EncodedCorpus> {
  const encoder = { task: ENCODE_WORDS, extra: { profile }, stage: "numbering words" };
  return encodeCorpus(workspace, shards, encoder, { units: vocabulary, closed: true });
}
