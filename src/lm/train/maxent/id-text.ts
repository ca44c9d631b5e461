/** Reads an encoded corpus in the ids of a model. */
import { type Control, Meter } from "../../../base/control.js";
import { sum } from "../../../base/math/arrays.js";
import { UNKNOWN_ID, type UnitTexts, findUnits, unitTableOf } from "../../model/vocabulary.js";
import { type EncodedCorpus, ShardReader } from "../counting/encoded-corpus.js";

/** Ids in blocks, each sentence from `<s>` to `</s>`. Each call reads the text again. */
export type IdText = () => Iterable<Int32Array> | AsyncIterable<Int32Array>;

const IDS_AT_ONCE = 1 << 18;

export function idsOf({ shards, units: own }: EncodedCorpus, units: UnitTexts, control: Control): IdText {
  const renumbering = findUnits(unitTableOf(units), own).map((id) => Math.max(id, UNKNOWN_ID));
  return async function* () {
    const meter = new Meter(control, "counting", "tokens", sum(shards.map(({ length }) => length)));
    const block = new Int32Array(IDS_AT_ONCE);
    for (const shard of shards) {
      const reader = new ShardReader(shard);
      for (let left = shard.length; left > 0; left -= IDS_AT_ONCE) {
        const length = Math.min(left, IDS_AT_ONCE);
        reader.readInto(block, 0, length);
        for (let at = 0; at < length; at++) block[at] = renumbering[block[at]];
        yield block.subarray(0, length);
        await meter.pause(length);
      }
    }
  };
}
