import { MB } from "../../system/threads/names.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { WorkerPool } from "../../system/threads/pool.js";
import { type Rows, type RowStyle, rowWriter } from "./rows.js";
import { type AnyModel, share } from "./sharing.js";

/** Workers start after this much text, so a short one does not wait for them. */
const LEAST_BYTES_TO_SHARE = 2 * MB;
/** One thread reads for all, and cannot feed more. */
const MOST_WORKERS = 8;

/** The rows of each block, in order. */
export async function* scoreInParallel(
  model: AnyModel,
  blocks: AsyncIterable<Buffer>,
  style: RowStyle,
  threads: number,
): AsyncGenerator<Rows> {
  const rowsOf = rowWriter(model, style);
  const workers = Math.min(threads, MOST_WORKERS);
  const pool = new WorkerPool<Uint8Array, Rows>("src/lm/scoring/worker", {
    size: workers,
    data: () => ({ model: share(model), style }),
  });
  let bytesSeen = 0;
  const scoreBlock = async (block: Buffer): Promise<Rows> => {
    if (workers === 1 || (bytesSeen += block.length) < LEAST_BYTES_TO_SHARE) return rowsOf(block);

    // A view would take all of its buffer along.
    return pool.run(new Uint8Array(block));
  };
  try {
    yield* mapInOrder(blocks, scoreBlock, { concurrency: 4 * workers });
  } finally {
    await pool.close();
  }
}
