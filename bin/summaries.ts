import type { BuildSummary } from "../pipelines/build/stages/publish.js";
import type { ModelSummary } from "../pipelines/steps/estimate-model.js";
import type { LexiconSummary } from "../pipelines/steps/lexicon-maker.js";
import type { TextSummary } from "../pipelines/steps/rewrite-text.js";
import type { SegmenterSummary } from "../pipelines/steps/segmenter-trainer.js";
import { sum } from "../src/base/math/arrays.js";
import { count, percent, spaced } from "../src/evaluate/report/wording.js";
import type { Perplexity } from "../src/lm/scoring/perplexity.js";
import type { Accuracy, Shares } from "../src/morphs/tagger/accuracy.js";
import type { Leaks } from "../src/text/corpus/leaks.js";

export function row(label: string, ...parts: (string | false | undefined)[]): string {
  return `${label.padEnd(11)} ${parts.filter(Boolean).join(", ")}`;
}

/** `asWritten` says that the words were counted before normalizing. */
export function describeText(
  { lines, words, changes, badLinesSkipped, repeatedLinesDropped, linesWithHtml }: TextSummary,
  asWritten = false,
): string[] {
  const done = Object.entries({ ...changes, badLinesSkipped, repeatedLinesDropped, linesWithHtml })
    .filter(([, times]) => times > 0)
    .map(([change, times]) => `${spaced(change)} ${count(times)}`);
  return [
    row("Text", count(lines, "line"), count(words, asWritten ? "raw word" : "word")),
    ...(done.length ? [row("Changes", ...done)] : []),
  ];
}

export function describeSegmenter({ method, morphs, trainingWords, cost, epochs }: SegmenterSummary): string {
  return row(
    "Segmenter",
    method,
    morphs !== undefined && count(morphs, "morph"),
    trainingWords > 0 && `trained on ${count(trainingWords, "distinct word")}`,
    epochs !== undefined && count(epochs, "epoch"),
    cost !== undefined && `cost ${count(cost)}`,
  );
}

export function describeCounts(
  { order, counts }: Pick<ModelSummary, "order" | "counts">,
  label = "Model",
): string {
  return row(
    label,
    `order ${order}`,
    `${count(sum(counts), "n-gram")} (${counts.map((n) => count(n)).join(" + ")})`,
  );
}

/** With `</s>`, as in the summaries of scoring. */
export function describeTokens({ sentences, tokens }: Pick<ModelSummary, "sentences" | "tokens">): string {
  return row("Text", count(sentences, "sentence"), count(tokens + sentences, "token"));
}

export function describeLexicon({ units, pronunciations, phones }: LexiconSummary): string {
  return row(
    "Lexicon",
    count(units, "unit"),
    count(pronunciations, "pronunciation"),
    count(phones.length, "phone"),
  );
}

export function describePerplexity(score: Perplexity): string[] {
  const figures = (label: string, of: Perplexity["withoutOov"]): string =>
    row(
      label,
      `${shortly(of.tokenPerplexity, 2)} per token`,
      `${shortly(of.wordPerplexity, 1)} per word`,
      `${of.bitsPerWord.toFixed(3)} bits per word`,
      `${of.bitsPerCharacter.toFixed(3)} per character`,
    );
  return [
    row("Scored", count(score.words, "word"), count(score.tokens, "token"), `${count(score.oov)} unknown`),
    figures("Perplexity", score),
    ...(score.oov > 0 && score.withoutOov.words > 0 ? [figures("Known only", score.withoutOov)] : []),
  ];
}

export function describeAccuracy(accuracy: Accuracy): string[] {
  const figures = (label: string, { words, tags, lemmas }: Shares): string[] =>
    words
      ? [row(label, `${percent(tags)} of tags`, `${percent(lemmas)} of lemmas`, count(words, "word"))]
      : [];
  return [...figures("Right", accuracy), ...figures("Unseen", accuracy.unseen)];
}

function shortly(perplexity: number, decimals: number): string {
  if (perplexity === Number.MAX_VALUE) return "over 1e+308";
  return perplexity < 1e12 ? perplexity.toFixed(decimals) : perplexity.toExponential(2);
}

function shareOf({ found, sentences }: Leaks): string {
  return `${count(found)} of the ${count(sentences, "sentence")}`;
}

export function describeBuild(
  { corpus, segmenter, model, lexicon, test, leaks, wordModel, written, files }: BuildSummary,
  folder: string,
): string[] {
  return [
    ...describeText(corpus),
    ...(corpus.excluded
      ? [row("Excluded", count(corpus.excluded.lines, "line"), `with ${shareOf(corpus.excluded)}`)]
      : []),
    describeSegmenter(segmenter),
    describeCounts(model),
    ...(model.corpora ?? []).map(({ name, tokens, usedTokens, weight }) =>
      row("Corpus", name, `${percent(usedTokens / tokens)} used`, `weight ${weight.toFixed(3)}`),
    ),
    describeLexicon(lexicon),
    ...(written
      ? [
          row(
            "Written",
            `learned from ${count(written.sentences, "sentence")}`,
            count(written.commas, "comma"),
            `${count(written.capitals, "capital")} inside them`,
            `${count(written.numberPatterns, "way")} to write numbers`,
          ),
        ]
      : []),
    ...(test ? describePerplexity(test) : []),
    ...(wordModel
      ? [
          row(
            "Word model",
            `${wordModel.bitsPerWord.toFixed(3)} bits per word`,
            `with its ${percent(wordModel.unknownShare)} unknown words spelled`,
          ),
        ]
      : []),
    ...(model.effects ?? []).map(({ domain, source, before, after }) =>
      row(
        `On the ${domain}`,
        `${before.toFixed(2)} bits per word before`,
        `${after.toFixed(2)} after (${source})`,
      ),
    ),
    ...(leaks ? [row("Leaks", `the corpus has ${shareOf(leaks)} of the test`)] : []),
    describeFiles(files, folder),
  ];
}

export function describeFiles(files: string[], folder: string): string {
  return row(
    "Wrote",
    `${folder}: ${[...new Set(files.map((file) => file.replace(/\/.*/, "/")))].join(", ")}`,
  );
}
