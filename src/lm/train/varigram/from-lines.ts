import { Readable } from "node:stream";
import { inBatches } from "../../../system/io/output.js";
import { type WorkOptions, Workspace } from "../../../system/workspace/workspace.js";
import { spoolCorpus } from "../../../text/corpus/sharding.js";
import { openCorpus } from "../../../text/corpus/stream.js";
import type { TreeModel } from "../../model/tree-model.js";
import { ENCODE_TOKENS } from "../counting/encode-shard.js";
import { encodeCorpus } from "../counting/encoded-corpus.js";
import { holdOut } from "../counting/held-out.js";
import { growModel } from "./index.js";

/** Every word counts in a list, so only one in this many is held out. */
const SPACING = 100;

/** A model in memory of a small token stream, such as the letters of a word list. */
export function growFromLines(
  lines: string[],
  size: number,
  order: number,
  options: WorkOptions,
): Promise<TreeModel> {
  const { signal, onProgress, memory, threads, tempDir } = options;
  return Workspace.with({ signal, onProgress, memory, threads, tempDir }, "-", async (workspace) => {
    const text = await openCorpus(Readable.from(inBatches(lines)), undefined, { signal, format: "text" });
    const encoder = { task: ENCODE_TOKENS, extra: {}, stage: "numbering tokens" };
    const { rest, dev } = await holdOut(
      workspace,
      await encodeCorpus(workspace, await spoolCorpus(text, workspace), encoder),
      SPACING,
    );
    return (await growModel(workspace, rest, dev, { size: Math.max(size, rest.unitCount), order })).model;
  });
}
