/**
 * Takes n-gram counts in SRILM's format for a corpus. The longest n-grams, and those that end in `</s>`, are the
 * windows that sorting a text would give, so everything after that step serves both.
 */
import { LINE_FEED } from "../../../base/bytes.js";
import { inputError, quote } from "../../../base/errors.js";
import { withRoom } from "../../../base/math/arrays.js";
import { IS_SPACE } from "../../../base/word-table.js";
import type { Block } from "../../../system/io/lines.js";
import { SpillFile, SpillWriter } from "../../../system/io/spill.js";
import type { Task } from "../../../system/threads/task.js";
import { LineEncoder } from "../../../text/corpus/line-encoder.js";
import { readShard } from "../../../text/corpus/shard.js";
import { canonicalUnit, END_ID, MAX_ORDER, newUnitTable, START_ID } from "../../model/vocabulary.js";
import { type EncodedShard, type EncodeInput, writeUnits } from "./encode-shard.js";

const MOST_DIGITS = 15;
const SAMPLES_PER_SHARD = 2000;
const [ZERO, NINE] = Buffer.from("09");

/** Refuses a line that is not tokens and a count. Returns the length of the longest n-gram. */
export function checkCounts({ bytes, file, line }: Block): number {
  let order = 0;
  for (let start = 0, end; start < bytes.length; start = end + 1, line++) {
    end = bytes.indexOf(LINE_FEED, start);
    let [fields, digits] = [0, 0];
    for (let at = start; at < end; at++) {
      if (IS_SPACE[bytes[at]]) continue;
      if (at === start || IS_SPACE[bytes[at - 1]]) [fields, digits] = [fields + 1, 0];
      digits += bytes[at] >= ZERO && bytes[at] <= NINE ? 1 : Infinity;
    }
    if (fields > 0 && (fields === 1 || digits > MOST_DIGITS || fields > MAX_ORDER + 1))
      throw inputError(
        "malformed-line",
        `${quote(bytes.toString("utf8", start, end))} is not an n-gram with its count`,
        `Write up to ${MAX_ORDER} tokens, a tab and a whole number in plain digits`,
        { file, line },
      );
    order = Math.max(order, fields - 1);
  }
  return order;
}

/** A shard's `ids` have each n-gram's length, its units and its count. Its `length` is the number of those n-grams. */
export function encodeCounts({ shard, memory, path, depth }: EncodeInput & { depth: number }): EncodedShard {
  const units = newUnitTable();
  // A field is a count or a token by its place, so digits wait here until that is known.
  const numbers: string[] = [];
  const idsOf = (field: string): number[] => [
    /^\d+$/.test(field) ? -numbers.push(field) : units.addText(canonicalUnit(field)),
  ];
  const encoder = new LineEncoder(idsOf, memory);
  const [sample, sampleEvery] = [[] as number[], Math.ceil(shard.bytes / 30 / SAMPLES_PER_SHARD)];
  let [counts, length] = [new Float64Array(1024), 0];
  return SpillFile.with(path, (file) => {
    const writer = new SpillWriter(file);
    const add = (ids: Int32Array, fields: number): void => {
      const [order, count] = [fields - 1, fields && Number(numbers[-ids[fields - 1] - 1])];
      if (count === 0 || order > depth) return;
      for (let at = 0; at < order; at++) if (ids[at] < 0) ids[at] = units.addText(numbers[-ids[at] - 1]);
      if (order === 1) (counts = withRoom(counts, units.size))[ids[0]] += count;
      if (order === 1 || (order < depth && ids[order - 1] !== END_ID)) return;
      if (ids.subarray(1, order).includes(START_ID) || ids.subarray(0, order - 1).includes(END_ID))
        throw inputError(
          "unsupported",
          `the n-gram ${quote(Array.from(ids.subarray(0, order), (id) => units.text(id)).join(" "))} goes over the edge of a sentence`,
          "Count each sentence by itself, with one <s> and one </s>",
        );
      if (length++ % sampleEvery === 0) sample.push(ids[0], ids[1]);
      writer.write(order);
      for (let at = 0; at < order; at++) writer.write(ids[at]);
      writer.write(count);
    };
    for (const text of readShard(shard)) encoder.encode(text, add);
    const ids = writer.finish();
    return {
      ids,
      length,
      sentences: counts[START_ID],
      sample,
      units: writeUnits(writer, units, withRoom(counts, units.size)),
    };
  });
}

export const ENCODE_COUNTS: Task<EncodeInput & { depth: number }, EncodedShard> = {
  module: "src/lm/train/counting/read-counts",
  run: encodeCounts,
};
