/** Finds the best share of any number of records. Their scores wait on disk, so the memory stays level. */
import { inputError } from "../../src/base/errors.js";
import { tally } from "../../src/base/math/arrays.js";
import { SpillFile, SpillReader, SpillWriter } from "../../src/system/io/spill.js";
import type { Workspace } from "../../src/system/workspace/workspace.js";
import type { WholeRecords } from "../../src/text/corpus/whole-records.js";

type Scored = [WholeRecords, Float64Array];

const STEPS_PER_BIT = 1000;
/** A spill holds whole numbers from 0, so a score is stored as steps above minus this. Infinity is stored as plus this. */
const MOST_BITS = 1e6;

/** A score as it is written and compared. */
export function rounded(score: number): number {
  return Math.round(score * STEPS_PER_BIT) / STEPS_PER_BIT + 0;
}

/** `again` is a second reading of the records. Call `keeps` on each score in turn: of equal ones, the earlier pass. */
export async function bestShare(
  share: number,
  scored: AsyncIterable<Scored>,
  again: AsyncIterable<WholeRecords>,
  workspace: Workspace,
): Promise<{ batches: AsyncIterable<Scored>; keeps: (score: number) => boolean }> {
  const file = new SpillFile(workspace.path("scores"));
  const [writer, histogram] = [new SpillWriter(file), new Map<number, number>()];
  let [records, spill] = [0, writer.finish()];
  try {
    for await (const [, scores] of scored) {
      for (const score of scores.map(rounded)) {
        tally(histogram, score);
        writer.write(Math.round((Math.min(score, MOST_BITS) + MOST_BITS) * STEPS_PER_BIT));
      }
      records += scores.length;
    }
    spill = writer.finish();
  } finally {
    file.close();
  }

  let [limit, ties] = [-Infinity, Math.round(share * records)];
  for (const score of Float64Array.from(histogram.keys()).sort()) {
    limit = score;
    if (ties <= histogram.get(score)!) break;
    ties -= histogram.get(score)!;
  }
  async function* batches(): AsyncGenerator<Scored> {
    const reader = new SpillReader(spill);
    const changed = inputError("damaged-file", "the text changed while it was read", "Run the command again");
    const next = (): number => {
      if (reader.done) throw changed;
      const score = rounded(reader.read() / STEPS_PER_BIT - MOST_BITS);
      return score === MOST_BITS ? Infinity : score;
    };
    for await (const batch of again) yield [batch, Float64Array.from(batch.texts, next)];
    if (!reader.done) throw changed;
  }
  return { batches: batches(), keeps: (score) => score < limit || (score === limit && ties-- > 0) };
}
