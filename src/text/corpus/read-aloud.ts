/** The stage that reads a corpus's phrases aloud. In text that is full of numbers, it moves to a thread of its own. */
import { bufferOf } from "../../system/io/buffer.js";
import type { Block } from "../../system/io/lines.js";
import { MB } from "../../system/threads/names.js";
import { startWorkerPool, type WorkerPool } from "../../system/threads/pool.js";
import type { Resources } from "../../system/threads/resources.js";
import { PhraseReader } from "../speech/phrases.js";
import type { Speech } from "../speech/schema.js";
import type { PhraseTally } from "../speech/tally.js";

export interface ReadingAloud {
  speech: Speech;
  /** The profile's. */
  name: string;
  hasIds: boolean;
  cacheBytes: number;
  tally: PhraseTally;
}

export interface SpokenBlock {
  bytes: Uint8Array;
  tally: PhraseTally;
}

/** Fewer than this are spoken before a worker would have started. */
const LEAST_PHRASES_TO_SHARE = 10_000;
const CACHE_BYTES = 64 * MB;
const BLOCKS_AHEAD = 16;

/** The lines of a pipe must not be held back, so only those of files are shared. */
export async function* readAloud(
  blocks: AsyncIterable<Block>,
  {
    speech,
    name,
    hasIds,
    areFiles,
  }: Pick<ReadingAloud, "speech" | "name" | "hasIds"> & { areFiles: boolean },
  { threads, mainBytes }: Resources,
  onTally: (tally: PhraseTally) => void,
): AsyncGenerator<Block> {
  const cacheBytes = Math.min(CACHE_BYTES, mainBytes / 8);
  const mayShare = areFiles && threads > 1 && cacheBytes === CACHE_BYTES;
  const reader = new PhraseReader(speech, name, cacheBytes);
  const { tally } = reader;
  onTally(tally);

  let pool: WorkerPool<Uint8Array, SpokenBlock> | undefined;
  const ahead: [Block, Promise<SpokenBlock>][] = [];
  const next = async (): Promise<Block> => {
    const [block, result] = ahead.shift()!;
    const { bytes, tally } = await result;
    onTally(tally);
    return { ...block, bytes: bufferOf(bytes) };
  };
  try {
    for await (const block of blocks) {
      if (!mayShare || tally.spoken < LEAST_PHRASES_TO_SHARE) {
        yield { ...block, bytes: bufferOf(reader.rewrite(block.bytes, hasIds)) };
        continue;
      }
      const work: ReadingAloud = { speech, name, hasIds, cacheBytes, tally };
      pool ??= await startWorkerPool("src/text/corpus/read-aloud-worker", work, 1);
      const result = pool.run(new Uint8Array(block.bytes));
      // A failure is thrown in its turn.
      result.catch(() => {});
      if (ahead.push([block, result]) === BLOCKS_AHEAD) yield await next();
    }
    while (ahead.length > 0) yield await next();
  } finally {
    await pool?.close();
  }
}
