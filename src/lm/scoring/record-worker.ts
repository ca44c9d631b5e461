/** What a worker thread runs for `scoreRecords`. */
import { poolData } from "../../system/threads/pool.js";
import { type Outcome, outcomeOf } from "../../system/threads/task.js";
import { type Judge, type RecordBlock, recordScorer } from "./record-scores.js";
import { modelFrom, type SharedModel } from "./sharing.js";

const { judges, cacheBytes } = poolData<{ judges: Judge<SharedModel>[]; cacheBytes: number }>();
const scorer = recordScorer(
  judges.map((judge) => ({ ...judge, model: modelFrom(judge.model) })),
  cacheBytes,
);

export default function scoreBlock(block: RecordBlock): Promise<Outcome> {
  return outcomeOf(async () => (await scorer)(block));
}
