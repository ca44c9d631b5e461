/** With `--test`: a word model of the same text, to hold the build's model against. It must run before the model's stage, which uses the corpus up. */
import { sum } from "../../../src/base/math/arrays.js";
import type { WordModelFigures } from "../../../src/evaluate/report/build-report.js";
import { lineLogProb, TextScorer } from "../../../src/lm/scoring/text-scorer.js";
import { numberWords } from "../../../src/lm/train/counting/encode-text.js";
import { growFromLines } from "../../../src/lm/train/varigram/from-lines.js";
import { UNMARKED } from "../../../src/morphs/markers/styles.js";
import { readWordCounts } from "../../../src/morphs/segmenters/training/word-list.js";
import { bytesOfLines, linesOf } from "../../../src/system/io/lines.js";
import { singleInput } from "../../../src/system/io/source.js";
import { isTag, splitAtSpaces } from "../../../src/text/symbols.js";
import { DEFAULT_VOCABULARY_SIZE } from "../../settings/defaults.js";
import { estimateModel } from "../../steps/estimate-model.js";
import { scoreCorpus } from "../../steps/score-corpus.js";
import { keyOfInputs } from "../folder/inputs.js";
import { heldOutText, type Job } from "./job.js";
import type { BuiltSegmenter } from "./segmenter.js";

/** The usual model of a recognizer of words. */
const WORD_MODEL = { order: 3, prune: [0, 0, 1] };
/** The words outside its vocabulary must be spelled, or its bits could not be compared. */
const SPELLER = { order: 5, size: 50_000 };

export async function wordModelStage(
  job: Job,
  segmenter: BuiltSegmenter,
): Promise<WordModelFigures | undefined> {
  const { settings, workspace, corpus, profile } = job;
  const { test } = settings;
  if (test === undefined || segmenter.model.method === "words") return undefined;
  const key = [corpus.key, segmenter.key, keyOfInputs((await job.heldOut(test)).records)];
  const { summary } = await job.cache.run("word-model", key, async () => {
    const { words, counts } = await readWordCounts(segmenter.wordsFile);
    // Some words must stay outside, so that the model learns how often an unknown one comes.
    const vocabulary = new Set(words.filter((_, at) => counts[at] > 1).slice(0, DEFAULT_VOCABULARY_SIZE));
    const text = await numberWords(workspace, (await corpus.spooled()).shards, profile, vocabulary);
    const path = workspace.path("arpa");
    const model = await estimateModel(workspace, text, undefined, path, WORD_MODEL);
    const { normalizer } = segmenter.tokenizer;
    const { signal, memory } = settings;
    const scored = await scoreCorpus(await singleInput(path), await heldOutText(job, test), {
      signal,
      memory,
      rule: normalizer,
      marker: UNMARKED,
    });
    workspace.remove([path]);

    const spaced = (word: string): string => [...word].join(" ");
    const speller = new TextScorer(
      await growFromLines(words.map(spaced), SPELLER.size, SPELLER.order, {
        ...settings,
        tempDir: workspace.folder,
      }),
    );
    let spelling = 0;
    for await (const block of (await heldOutText(job, test)).blocks()) {
      const unknown = linesOf(block)
        .flatMap(splitAtSpaces)
        .flatMap((raw) => normalizer.tokensOf(raw))
        .filter((word) => !vocabulary.has(word) && !isTag(word));
      const lines = speller.score(bytesOfLines(unknown.map(spaced)));
      spelling -= Math.log2(10) * sum(unknown.map((_, line) => lineLogProb(lines, line)));
    }
    return {
      vocabulary: vocabulary.size,
      ngrams: sum(model.counts),
      unknownShare: scored.oov / scored.words,
      bitsPerWord: scored.bitsPerWord + spelling / scored.words,
    };
  });
  return summary;
}
