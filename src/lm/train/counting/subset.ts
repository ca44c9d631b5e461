/** Parts of a numbered corpus. They share its units, so their models can be mixed. */
import { sum, withRoom } from "../../../base/math/arrays.js";
import { SpillFile, SpillReader, SpillWriter } from "../../../system/io/spill.js";
import { END_ID } from "../../model/vocabulary.js";
import { type CorpusShard, type EncodedCorpus, renumberingOf } from "./encoded-corpus.js";

export function withShards(corpus: EncodedCorpus, shards: CorpusShard[]): EncodedCorpus {
  return {
    ...corpus,
    shards,
    sentences: sum(shards.map(({ sentences }) => sentences)),
    tokens: tokensIn(shards),
  };
}

/** Without `<s>` and `</s>`. */
export function tokensIn(shards: CorpusShard[]): number {
  return sum(shards.map(({ length, sentences }) => length - 2 * sentences));
}

/** `visit` gets each sentence from `<s>` to `</s>`, in the corpus's ids and in the shard's own. Both are valid only during the call. */
export function forEachSentence(
  shard: CorpusShard,
  visit: (units: Int32Array, length: number, own: Int32Array) => void,
): void {
  const [renumbering, reader] = [renumberingOf(shard), new SpillReader(shard.ids)];
  let [units, own] = [new Int32Array(1024), new Int32Array(1024)];
  while (!reader.done) {
    let length = 0;
    do {
      if (length === own.length) [units, own] = [withRoom(units, length + 1), withRoom(own, length + 1)];
      units[length] = renumbering[(own[length] = reader.read())];
    } while (own[length++] !== END_ID);
    visit(units, length, own);
  }
}

/** Writes the sentences that `keeps` takes as a shard of their own. */
export function keepSentences(
  shard: CorpusShard,
  path: string,
  keeps: (units: Int32Array, length: number) => boolean,
): CorpusShard {
  return SpillFile.with(path, (file) => {
    const writer = new SpillWriter(file);
    const kept = { ...shard, sentences: 0, length: 0 };
    forEachSentence(shard, (units, length, own) => {
      if (!keeps(units, length)) return;
      for (let at = 0; at < length; at++) writer.write(own[at]);
      kept.sentences++;
      kept.length += length;
    });
    return { ...kept, ids: writer.finish() };
  });
}
