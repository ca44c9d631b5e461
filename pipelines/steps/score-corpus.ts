/** Scores a text, within a memory limit. */
import type { Control } from "../../src/base/control.js";
import { sum } from "../../src/base/math/arrays.js";
import { type Selector, ngramsNeeded } from "../../src/lm/model/ngram-source.js";
import { TreeModel } from "../../src/lm/model/tree-model.js";
import { sentenceOf } from "../../src/lm/model/vocabulary.js";
import { type Perplexity, PerplexityTally } from "../../src/lm/scoring/perplexity.js";
import type { AnyModel } from "../../src/lm/scoring/sharing.js";
import { TextScorer } from "../../src/lm/scoring/text-scorer.js";
import { WordFinder } from "../../src/lm/scoring/word-finder.js";
import { Marking } from "../../src/morphs/markers/mark.js";
import { type Marker, UNMARKED } from "../../src/morphs/markers/styles.js";
import { Rewriter } from "../../src/morphs/tokenize/rewrite.js";
import { linesOf } from "../../src/system/io/lines.js";
import type { Input } from "../../src/system/io/source.js";
import { reclaimMemory } from "../../src/system/threads/reclaim.js";
import { planResources } from "../../src/system/threads/resources.js";
import { type Corpus, emptyCorpusError } from "../../src/text/corpus/stream.js";
import type { WordRule } from "../../src/text/normalize/word-rule.js";
import { vocabularyOf } from "./model-vocabulary.js";
import { loadLanguageModel } from "./open-model.js";
import { mismatchOf } from "./wrong-tokens.js";

/** What the needed n-grams of one byte of tokens take at most, at order 6. */
const BYTES_PER_TEXT_BYTE = 64;
/** A text with a byte for this many n-grams of the model is worth loading all of them for. */
const NGRAMS_PER_TEXT_BYTE = 8;
/** More text than this is not read before the model is. */
const FIRST_BATCH_BYTES = 8 << 20;

export interface ScoringOptions extends Control {
  marker?: Marker;
  memory?: number;
  encoding?: string;
  /** Turns raw text into tokens. */
  rule?: WordRule;
  /** Whether the writer of the text may be waiting for each line's score. */
  isDialogue?: boolean;
}

/** A model in memory, and the text that it can score. Read all of that before the next pass is asked for. */
export interface Pass {
  model: AnyModel;
  marker: Marker;
  blocks: AsyncIterable<Buffer>;
}

export async function scoreCorpus(lm: Input, corpus: Corpus, options: ScoringOptions): Promise<Perplexity> {
  const tally = new PerplexityTally();
  let order = 0;
  for await (const { model, marker, blocks } of passesOver(lm, corpus, options)) {
    const [scorer, words] = [new TextScorer(model), new WordFinder(new Marking(marker))];
    for await (const block of blocks) tally.add(scorer.score(block), words);
    order = model.order;
  }
  const result = tally.result(order);
  if (result.words === 0) throw emptyCorpusError(corpus.inputs);
  return result;
}

/**
 * A short text keeps only the n-grams that it needs from an ARPA file. So does a long one if the model is too
 * large for the memory: then it goes in batches, with one pass over the file each.
 */
export async function* passesOver(lm: Input, corpus: Corpus, options: ScoringOptions): AsyncGenerator<Pass> {
  const { memory: limit, mainBytes: memory } = planResources(options.memory, 1);
  const { rule } = options;
  const rewriter = rule && new Rewriter(rule.opening, Math.min(memory / 8, 128 << 20));
  const text = corpus.stream("scoring", ({ bytes }) => rewriter?.rewrite(bytes, rule!) ?? bytes);
  const batchBytes = Math.min(memory / BYTES_PER_TEXT_BYTE, 64 << 20);
  try {
    let batch = await readBatch(text, options.isDialogue ? 0 : Math.min(batchBytes, FIRST_BATCH_BYTES));
    for (let isFirst = true; isFirst || batch.blocks.length > 0; isFirst = false) {
      const { blocks, isLast } = batch;
      let isWhole = true;
      const select: Selector = (table, counts) => {
        const fits = sum(counts) * TreeModel.BYTES_PER_NGRAM < (2 / 3) * memory;
        const isShort = NGRAMS_PER_TEXT_BYTE * sum(blocks.map((bytes) => bytes.length)) < sum(counts);
        isWhole = isLast ? fits && !isShort : fits || lm.size === undefined;
        const needed = isWhole ? undefined : ngramsNeeded(sentencesOf(blocks), table, counts.length);
        reclaimMemory(limit);
        return needed;
      };
      const model = await loadLanguageModel(lm, { ...options, memory }, select);
      reclaimMemory(limit);
      const { marker, units } = vocabularyOf(model, sentencesOf(blocks));
      const mismatch =
        isFirst && !rule && mismatchOf(corpus.inputs[0].name, marker, units, sentencesOf(blocks));
      if (mismatch) options.onNote?.(mismatch);

      async function* scorable(): AsyncGenerator<Buffer> {
        yield* blocks.splice(0);
        if (isWhole) yield* text;
      }
      yield { model, marker: options.marker ?? marker ?? UNMARKED, blocks: scorable() };
      batch = await readBatch(text, batchBytes);
      reclaimMemory(limit);
    }
  } finally {
    await text.return(undefined);
  }
}

/** Reads until there is more than `bytes`. */
async function readBatch(
  text: AsyncGenerator<Buffer>,
  bytes: number,
): Promise<{ blocks: Buffer[]; isLast: boolean }> {
  const blocks: Buffer[] = [];
  for (let size = 0; size <= bytes;) {
    const next = await text.next();
    if (next.done) return { blocks, isLast: true };
    blocks.push(next.value);
    size += next.value.length;
  }
  return { blocks, isLast: false };
}

function* sentencesOf(blocks: Buffer[]): Generator<string[]> {
  for (const bytes of blocks) for (const line of linesOf({ bytes })) yield sentenceOf(line);
}
