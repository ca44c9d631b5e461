/** From a token stream, or from its n-gram counts, to a numbered corpus. */
import { inputError } from "../../src/base/errors.js";
import { ENCODE_TOKENS } from "../../src/lm/train/counting/encode-shard.js";
import {
  type EncodedCorpus,
  encodeCorpus,
  type ListedUnits,
} from "../../src/lm/train/counting/encoded-corpus.js";
import { checkCounts, ENCODE_COUNTS } from "../../src/lm/train/counting/read-counts.js";
import type { Source } from "../../src/system/io/source.js";
import type { Workspace } from "../../src/system/workspace/workspace.js";
import { spoolCorpus } from "../../src/text/corpus/sharding.js";
import {
  type Corpus,
  type CorpusOptions,
  emptyCorpusError,
  nameOfInputs,
  openTokens,
} from "../../src/text/corpus/stream.js";

export async function numberTokens(
  workspace: Workspace,
  text: Corpus,
  listed?: ListedUnits,
): Promise<EncodedCorpus> {
  const shards = await spoolCorpus(text, workspace);
  const encoder = { task: ENCODE_TOKENS, extra: {}, stage: "numbering tokens" };
  const corpus = await encodeCorpus(workspace, shards, encoder, listed);
  workspace.remove(shards.map(({ path }) => path));
  if (corpus.sentences === 0) throw emptyCorpusError(text.inputs);
  return corpus;
}

/** The counts of all files are summed. The order is that of `options`, or else that of the longest n-grams. */
export async function numberCounts(
  workspace: Workspace,
  sources: Source | Source[],
  options: CorpusOptions & { order?: number },
  listed?: ListedUnits,
): Promise<{ corpus: EncodedCorpus; order: number }> {
  let longest = 0;
  const text = await openTokens(sources, {
    ...options,
    inspect: (block) => (longest = Math.max(longest, checkCounts(block))),
  });
  const shards = await spoolCorpus(text, workspace);
  if (longest === 0) throw emptyCorpusError(text.inputs);
  const { order = longest } = options;
  // What is missing from a sum cannot be laid on one of its files.
  const file = nameOfInputs(text.inputs);
  const encoder = { task: ENCODE_COUNTS, extra: { depth: Math.max(order, 2) }, stage: "numbering tokens" };
  const corpus = await encodeCorpus(workspace, shards, encoder, listed);
  workspace.remove(shards.map(({ path }) => path));
  if (corpus.sentences === 0 || corpus.shards.every(({ length }) => length === 0))
    throw inputError(
      "unsupported",
      corpus.sentences === 0 ? "the counts lack the unigram <s>" : "the counts have only unigrams",
      'Give those of all orders from 1 to at least 2, as "morphlm count" writes them',
      { file },
    );
  return { corpus: { ...corpus, countsFile: file }, order };
}
