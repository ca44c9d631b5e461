/** The body of `evaluate --passages`. */
import { type Control, Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { memoize } from "../../src/base/memoize.js";
import { Bm25 } from "../../src/evaluate/metrics/bm25.js";
import { readPassages, readQueries } from "../../src/evaluate/metrics/retrieval-files.js";
import { indexTerms, morphTerms, searchWords, truncated } from "../../src/morphs/tokenize/terms.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import type { Source } from "../../src/system/io/source.js";
import { lineCleanerFor } from "../../src/text/normalize/markup.js";
import { snowballFor } from "../../src/text/normalize/stemmer.js";
import { openSegmenter } from "../steps/open-segmenter.js";

export interface RetrievalSummary {
  passages: number;
  queries: number;
  /** The mean reciprocal rank of the right passage, with the terms of `segment --terms`. */
  mrr: number;
  /** That with other terms. Snowball has stemmers for some languages only. */
  baselines: { words: number; snowball?: number; truncation: number; morphs: number };
}

const BASELINE_LETTERS = 5;
const WORRYING_RANK = 0.02;

export async function evaluateTerms(
  segmenter: string,
  passageFile: Source,
  queryFile: Source,
  settings: Control & { encoding?: string },
): Promise<RetrievalSummary> {
  const { model, marker } = await openSegmenter(segmenter, settings.encoding);
  const [tokenizer, stemOf] = [await Tokenizer.of(model, marker), await snowballFor(model.profile)];
  const passages = await readPassages(passageFile, settings);
  const queries = await readQueries(queryFile, [...passages.keys()], settings);
  const textOf = await lineCleanerFor(model.profile);
  const meter = new Meter(
    settings,
    "searching",
    "texts",
    (stemOf ? 5 : 4) * (passages.size + queries.length),
  );

  const mrrWith = async (termsOfWord: (word: string) => string[]): Promise<number> => {
    const [index, cached] = [new Bm25(), memoize(termsOfWord)];
    const termsOf = (text: string): string[] =>
      searchWords(textOf(text), model.profile).flatMap((word) => cached(word));
    for (const text of passages.values()) {
      index.add(termsOf(text));
      await meter.pause(1);
    }
    let total = 0;
    for (const { text, answer } of queries) {
      total += index.reciprocalRank(termsOf(text), answer);
      await meter.pause(1);
    }
    return total / queries.length;
  };
  const mrr = await mrrWith((word) => indexTerms(word, tokenizer));
  if (mrr < WORRYING_RANK)
    settings.onNote?.(
      note(
        "poor-result",
        "Hardly any query finds its passage",
        "Check that the columns of the queries are id, right passage and query",
      ),
    );
  return {
    passages: passages.size,
    queries: queries.length,
    mrr,
    baselines: {
      words: await mrrWith((word) => [word]),
      ...(stemOf && { snowball: await mrrWith((word) => [stemOf(word)]) }),
      truncation: await mrrWith((word) => [truncated(word, BASELINE_LETTERS)]),
      morphs: await mrrWith((word) => morphTerms(word, tokenizer)),
    },
  };
}
