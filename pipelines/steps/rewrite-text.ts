/** The body of `normalize` and `segment`. */
import { usageError } from "../../src/base/errors.js";
import { sum } from "../../src/base/math/arrays.js";
import { ParallelRewriter } from "../../src/morphs/tokenize/parallel-rewrite.js";
import { FreshRewriter } from "../../src/morphs/tokenize/rewrite-afresh.js";
import type { RuleSpec } from "../../src/morphs/tokenize/rule-spec.js";
import { type Sink, regularFile, writeOutput } from "../../src/system/io/output.js";
import { refuseReplacing } from "../../src/system/io/same-file.js";
import { STANDARD_INPUT, type Source, totalSize } from "../../src/system/io/source.js";
import { planResources } from "../../src/system/threads/resources.js";
import type { TextFormat } from "../../src/text/corpus/formats/names.js";
import {
  type Corpus,
  type CorpusOptions,
  type LineCounts,
  openCorpus,
} from "../../src/text/corpus/stream.js";
import { type ChangeCounts, countChanges } from "../../src/text/normalize/normalize.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import { withPhrases } from "./corpus-summary.js";

export interface TextSummary extends LineCounts {
  /** The space-separated words of the input. */
  words: number;
  changes: ChangeCounts;
}

/** Streams a corpus through a word rule, line for line. */
export async function rewriteText(
  sources: Source | Source[],
  output: Sink,
  stage: { name: string; spec: RuleSpec; profile: Profile },
  options: CorpusOptions & { threads?: number },
): Promise<TextSummary> {
  const ids = options.format === "kaldi" && options.ids === true;
  if (ids && options.splitSentences) {
    throw usageError(
      "conflicting-options",
      "'splitSentences' would separate sentences from their utterance ids",
      "Drop it, or pass 'noIds'",
    );
  }
  const target = regularFile(output);
  // Text may be rewritten in place, but records would lose their other fields.
  const onFormat = (format: TextFormat, file: string): void => {
    if (target !== undefined && format !== "text" && !ids)
      refuseReplacing([target], [file === STANDARD_INPUT ? "-" : file]);
  };
  const corpus = await openCorpus(sources, stage.profile, { ...options, lineForLine: true, onFormat });
  const resources = planResources(options.memory, options.threads);
  const rewriter =
    "model" in stage.spec && stage.spec.decoding?.sampling
      ? new FreshRewriter(stage.spec, ids)
      : new ParallelRewriter(stage.spec, ids, resources, totalSize(corpus.inputs));
  await writeOutput(output, rewriter.rewrite(corpus, stage.name), options.signal);
  return summarizeText(corpus, rewriter.changes);
}

/** `changes` is the histogram of a rewriter. */
export function summarizeText(corpus: Corpus, changes: Float64Array): TextSummary {
  const words = sum(changes) - (corpus.phrases?.addedWords ?? 0);
  return { ...corpus.counts, words, changes: withPhrases(countChanges(changes), corpus) };
}
