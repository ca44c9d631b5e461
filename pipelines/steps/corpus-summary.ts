import type { WordCensus } from "../../src/morphs/segmenters/training/census.js";
import type { Leaks } from "../../src/text/corpus/leaks.js";
import { type Corpus, type LineCounts, emptyCorpusError } from "../../src/text/corpus/stream.js";
import type { ChangeCounts } from "../../src/text/normalize/normalize.js";

export interface CorpusSummary extends LineCounts {
  /** After normalization. */
  words: number;
  distinctWords: number;
  changes: ChangeCounts;
  /** With `exclude`: its sentences, and the lines that were left out for them. */
  excluded?: Leaks;
}

/** Refuses a corpus without words. */
export function summarizeCorpus(
  corpus: Corpus,
  { words, distinctWords, changes, atoms }: WordCensus,
): CorpusSummary {
  if (atoms.letters.length === 0) throw emptyCorpusError(corpus.inputs);
  return { ...corpus.counts, words, distinctWords, changes: withPhrases(changes, corpus) };
}

/** Phrases are read aloud before the words' own changes are counted. */
export function withPhrases(changes: ChangeCounts, { phrases }: Corpus): ChangeCounts {
  return { ...changes, numbersSpelled: changes.numbersSpelled + (phrases?.numbers ?? 0) };
}
