/** The perplexity of a text, within a memory limit. */
import { loadModel } from "../../src/arpa/load.js";
import { type Corpus, emptyCorpusError } from "../../src/corpus/stream.js";
import type { Control } from "../../src/io/control.js";
import { linesOf } from "../../src/io/lines.js";
import type { Input } from "../../src/io/source.js";
import { Marking, detectMarker } from "../../src/markers/mark.js";
import type { Marker } from "../../src/markers/styles.js";
import { sum } from "../../src/math/arrays.js";
import type { BackoffModel } from "../../src/ngram/model/backoff-model.js";
import {
  type Perplexity,
  PerplexityTally,
  reserveNgrams,
  sentenceOf,
} from "../../src/ngram/model/perplexity.js";
import { planResources, reclaimMemory } from "../../src/run/resources.js";
import type { WordRule } from "../../src/text/word-rule.js";
import { Rewriter } from "../../src/tokenize/rewrite.js";
import { mismatchOf } from "./wrong-tokens.js";

/** What the reserved n-grams of one byte of tokens take at most, at order 6. */
const BYTES_PER_TEXT_BYTE = 64;
const BYTES_PER_NGRAM = 40;

interface ScoreOptions extends Control {
  marker?: Marker;
  memory?: number;
  encoding?: string;
  /** Turns raw text into tokens. */
  rule?: WordRule;
}

/**
 * Only the n-grams that the text asks for are kept from the model, so any model fits. A text too large
 * for that is scored in batches, with one pass over the model each, unless the whole model fits.
 */
export async function scoreCorpus(lm: Input, corpus: Corpus, options: ScoreOptions): Promise<Perplexity> {
  const { memory: limit, mainBytes: memory } = planResources(options.memory, 1);
  const tally = new PerplexityTally();
  let whole: BackoffModel | undefined;
  for await (const { blocks, isLast } of batches(corpus, options.rule, memory)) {
    function* sentences(): Generator<string[]> {
      for (const bytes of blocks)
        yield* linesOf({ bytes })
          .map(sentenceOf)
          .filter((tokens) => tokens.length > 0);
    }
    const select = (empty: BackoffModel, counts: number[]): boolean => {
      const fits = sum(counts) * BYTES_PER_NGRAM < memory / 2;
      const isSmaller = sum(counts) < sum(blocks.map((bytes) => bytes.length));
      if ((fits && (isSmaller || !isLast)) || (!isLast && lm.size === undefined)) whole = empty;
      else for (const sentence of sentences()) reserveNgrams(empty, sentence);
      return whole === undefined;
    };
    const model = whole ?? (await loadModel(lm, { ...options, select }));
    const known = model.units.texts().filter((_, unit) => model.knows(unit));
    const marker = detectMarker(known);
    if (!options.rule && tally.sentences === 0) {
      const mismatch = mismatchOf(marker, new Set(known), sentences());
      if (mismatch) options.onNote?.(`${corpus.inputs[0].name} ${mismatch}.`);
    }
    // In a model without marks every token is a word, which is how the `right` style reads unmarked tokens.
    tally.add(model, new Marking(options.marker ?? marker ?? "right"), sentences());
    reclaimMemory(limit);
  }
  const result = tally.result();
  if (result.words === 0) throw emptyCorpusError(corpus.inputs);
  return result;
}

async function* batches(
  corpus: Corpus,
  rule: WordRule | undefined,
  memory: number,
): AsyncGenerator<{ blocks: Buffer[]; isLast: boolean }> {
  const rewriter = rule && new Rewriter(rule.opening, memory / 8);
  let blocks: Buffer[] = [];
  let size = 0;
  for await (const tokens of corpus.stream(
    "reading",
    ({ bytes }) => rewriter?.rewrite(bytes, rule!) ?? bytes,
  )) {
    if (size > Math.min(memory / BYTES_PER_TEXT_BYTE, 64 << 20)) {
      yield { blocks, isLast: false };
      [blocks, size] = [[], 0];
    }
    blocks.push(tokens);
    size += tokens.length;
  }
  if (blocks.length) yield { blocks, isLast: true };
}
