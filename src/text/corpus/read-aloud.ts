/** The stage that reads a corpus's phrases aloud. In text that is full of numbers, it moves to a thread of its own. */
import { bufferOf } from "../../system/io/buffer.js";
import type { Block } from "../../system/io/lines.js";
import { MB } from "../../system/threads/names.js";
import { mapInOrder } from "../../system/threads/ordered-map.js";
import { WorkerPool } from "../../system/threads/pool.js";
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

  const data = (): ReadingAloud => ({ speech, name, hasIds, cacheBytes, tally });
  const pool = new WorkerPool<Uint8Array, SpokenBlock>("src/text/corpus/read-aloud-worker", {
    size: 1,
    data,
  });
  const speak = async (block: Block): Promise<[Block, SpokenBlock]> => [
    block,
    mayShare && tally.spoken >= LEAST_PHRASES_TO_SHARE
      ? await pool.run(new Uint8Array(block.bytes))
      : { bytes: reader.rewrite(block.bytes, hasIds), tally },
  ];
  try {
    for await (const [block, spoken] of mapInOrder(blocks, speak, {
      concurrency: mayShare ? BLOCKS_AHEAD : 1,
    })) {
      onTally(spoken.tally);
      yield { ...block, bytes: bufferOf(spoken.bytes) };
    }
  } finally {
    await pool.close();
  }
}
