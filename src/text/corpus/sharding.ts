/** A corpus in scratch, cut into the shares of tasks. */
import { clamp, sum } from "../../base/math/arrays.js";
import { MB } from "../../system/threads/names.js";
import type { Workspace } from "../../system/workspace/workspace.js";
import type { Shard } from "./shard.js";
import { spoolOnNodes } from "./spool-on-nodes.js";
import { type Spool, spoolHere } from "./spool.js";
import type { Corpus } from "./stream.js";

/** A shard's words and their tables take up to this many times its size. */
const EXPANSION = 8;

/** Copies a corpus to scratch, so that tasks can read it side by side and more than once, even from a pipe. */
export async function spoolCorpus(corpus: Corpus, workspace: Workspace): Promise<Shard[]> {
  const spools = (workspace.isCluster && (await spoolOnNodes(corpus, workspace))) || [
    await spoolHere(corpus, workspace),
  ];
  const size = sum(spools.map(({ lineEnds }) => lineEnds.at(-1) ?? 0));
  const { taskBytes, threads } = workspace.resources;
  const rounds = Math.ceil(size / threads / (taskBytes / EXPANSION));
  const count = clamp(Math.ceil(size / MB), 1, rounds * threads);
  return spools.flatMap((spool) => shardsOf(spool, size / count));
}

function shardsOf({ path, lineEnds }: Spool, bytesEach: number): Shard[] {
  const shards: Shard[] = [];
  let offset = 0;
  for (const end of lineEnds) {
    if (end < lineEnds.at(-1)! && end < bytesEach * (shards.length + 1)) continue;
    shards.push({ path, offset, bytes: end - offset });
    offset = end;
  }
  return shards;
}
