import gen from "stream-chain/gen.js";
import { usageError } from "../src/io/errors.js";
import type { Block } from "../src/io/lines.js";
import { type Sink, checkWritable, writeOutput } from "../src/io/output.js";
import { type Source, listInputs } from "../src/io/source.js";
import { sum } from "../src/math/arrays.js";
import { MB, planResources } from "../src/run/resources.js";
import { CorpusReader, type CorpusOptions, type LineCounts } from "../src/text/corpus.js";
import { type ChangeCounts, countChanges } from "../src/text/normalize.js";
import type { Profile } from "../src/text/profile.js";
import { Rewriter, type WordRule } from "../src/text/rewrite.js";

export interface TextSummary extends LineCounts {
  /** The space-separated words of the input. */
  words: number;
  changes: ChangeCounts;
}

/** Enough for the half million commonest words. The cache starts afresh when it is full. */
const CACHE_BYTES = 96 * MB;

export async function openCorpus(
  sources: Source | Source[],
  profile: Profile | undefined,
  options: CorpusOptions,
): Promise<CorpusReader> {
  const inputs = await listInputs(sources);
  if (inputs.length === 0) throw usageError("no input was given", 'Name a file, a folder or "-"');
  return new CorpusReader(inputs, { ...options, abbreviations: profile?.abbreviations });
}

/** Streams a corpus through a word rule, line for line. */
export async function rewriteText(
  sources: Source | Source[],
  output: Sink,
  stage: { name: string; rule: WordRule; profile: Profile },
  options: CorpusOptions,
): Promise<TextSummary> {
  const ids = options.format === "kaldi" && options.ids === true;
  if (ids && options.splitSentences) {
    throw usageError(
      "--split-sentences would part sentences from their utterance ids",
      "Drop it, or pass --no-ids",
    );
  }
  checkWritable(output);
  const corpus = await openCorpus(sources, stage.profile, options);
  const rewriter = new Rewriter(
    stage.rule,
    Math.min(CACHE_BYTES, planResources(options.memory, 1).mainBytes / 3),
    ids,
  );
  const pipeline = gen(
    (reader: CorpusReader) => reader.blocks(stage.name),
    (block: Block) => rewriter.rewrite(block.bytes),
  );
  await writeOutput(output, pipeline(corpus), options.signal);
  return { ...corpus.counts, words: sum(rewriter.changes), changes: countChanges(rewriter.changes) };
}
