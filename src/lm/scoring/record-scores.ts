/** The scores that `filter` goes by, worked out on all threads. */
import type { Marker } from "../../morphs/markers/styles.js";
import type { SegmenterModel } from "../../morphs/segmenters/model.js";
import { Tokenizer } from "../../morphs/tokenize/tokenizer.js";
import { bytesOfLines } from "../../system/io/lines.js";
import { MB } from "../../system/threads/names.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { WorkerPool } from "../../system/threads/pool.js";
import type { Resources } from "../../system/threads/resources.js";
import { LineCoster } from "./record-cost.js";
import { type AnyModel, share } from "./sharing.js";

/** Workers start after this much text, so a short one does not wait for them. */
const LEAST_BYTES_TO_SHARE = 2 * MB;
/** One thread reads for all, and cannot feed more. */
const MOST_WORKERS = 8;
const CACHE_BYTES = 64 * MB;

/** What a build folder holds. */
export interface Judge<Model = AnyModel> {
  model: Model;
  segmenter: SegmenterModel;
  marker: Marker;
}

/** The lines of some records, and how many each record has. */
export interface RecordBlock {
  text: Uint8Array;
  lines: Int32Array;
}

/**
 * A score is the bits for each character under the first judge, less those under the second if there is one. The flat
 * costs count only against the first, or junk would come out even. A record without words scores infinity.
 */
export async function recordScorer(
  judges: Judge[],
  cacheBytes: number,
): Promise<(block: RecordBlock) => Float64Array> {
  const costers = await Promise.all(
    judges.map(
      async ({ model, segmenter, marker }) =>
        new LineCoster(model, await Tokenizer.of(segmenter, marker), cacheBytes),
    ),
  );
  return ({ text, lines }) => {
    const lineCount = lines.reduce((total, count) => total + count, 0);
    const [own, other] = costers.map((coster) => coster.costsOf(text, lineCount));
    let line = 0;
    return Float64Array.from(lines, (count) => {
      let [bits, characters] = [0, 0];
      for (const end = line + count; line < end; line++) {
        bits += own.bits[line] + own.flatBits[line] - (other?.bits[line] ?? 0);
        characters += own.characters[line];
      }
      return characters === 0 ? Infinity : bits / characters;
    });
  };
}

/** Each batch with the scores of its texts, in order. */
export async function* scoreRecords<Batch extends { texts: string[] }>(
  judges: Judge[],
  batches: AsyncIterable<Batch>,
  { threads, taskBytes }: Resources,
): AsyncGenerator<[Batch, Float64Array]> {
  const workers = Math.min(threads, MOST_WORKERS);
  const cacheBytes = Math.min(CACHE_BYTES, taskBytes / 4);
  const scoresOf = await recordScorer(judges, cacheBytes);
  const pool = new WorkerPool<RecordBlock, Float64Array>("src/lm/scoring/record-worker", {
    size: workers,
    data: () => ({ judges: judges.map((judge) => ({ ...judge, model: share(judge.model) })), cacheBytes }),
  });
  let bytesSeen = 0;
  const score = async (batch: Batch): Promise<[Batch, Float64Array]> => {
    const lines = Int32Array.from(batch.texts, (text) => (text.includes("\n") ? text.split("\n").length : 1));
    const text = bytesOfLines(batch.texts);
    if (workers === 1 || (bytesSeen += text.length) < LEAST_BYTES_TO_SHARE)
      return [batch, scoresOf({ text, lines })];
    // A view would take all of its buffer along.
    return [batch, await pool.run({ text: new Uint8Array(text), lines })];
  };
  try {
    yield* mapInOrder(batches, score, { concurrency: 3 * workers });
  } finally {
    await pool.close();
  }
}
