/** What a worker thread runs for `scoreInParallel`. */
import { poolData } from "../../system/threads/pool.js";
import { type Outcome, outcomeOf } from "../../system/threads/task.js";
import { type RowStyle, rowWriter } from "./rows.js";
import { type SharedModel, modelFrom } from "./sharing.js";

const { model, style } = poolData<{ model: SharedModel; style: RowStyle }>();
const rowsOf = rowWriter(modelFrom(model), style);

export default function scoreBlock(block: Uint8Array): Promise<Outcome> {
  return outcomeOf(() => rowsOf(block));
}
