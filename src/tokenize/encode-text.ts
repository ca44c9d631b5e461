import { type ArraysFile, loadArrays } from "../io/arrays-file.js";
import type { Marker } from "../markers/styles.js";
import { type EncodeInput, type EncodedShard, encodeShard } from "../ngram/counting/encode-shard.js";
import type { Task } from "../run/task.js";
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

export const ENCODE_TEXT: Task<EncodeInput & TokenizerSpec, EncodedShard> = {
  module: "src/tokenize/encode-text",
  run: encodeText,
};
