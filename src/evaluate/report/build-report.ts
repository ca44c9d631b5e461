import { sum } from "../../base/math/arrays.js";
import type { Curve } from "../../base/math/spectrum.js";
import type { Perplexity } from "../../lm/scoring/perplexity.js";
import { barChart, lineChart } from "./charts.js";
import { type Html, chart, markup, page, htmlTable } from "./page.js";
import { count, percent, spaced } from "./wording.js";

/** A word trigram of the same text, on the test. */
export interface WordModelFigures {
  vocabulary: number;
  ngrams: number;
  /** Of the test's words. */
  unknownShare: number;
  /** With the unknown words spelled by a model of letters. */
  bitsPerWord: number;
}

/** What adapting did to the bits per word of some held-out text. */
export interface Effect {
  domain: "new" | "old";
  /** What the text was, in words. */
  source: string;
  before: number;
  after: number;
}

export interface ReportData {
  /** The inputs and the main settings, in a line. */
  about: string;
  words: number;
  distinctWords: number;
  /** The share of the corpus's tokens that became `<unk>`. */
  unknownShare: number;
  counts: number[];
  /** By share of the corpus. */
  wordGrowth: Curve;
  unitGrowth: Curve;
  unknownRates: Curve;
  test?: Perplexity;
  wordModel?: WordModelFigures;
  effects?: Effect[];
  corpora?: { name: string; tokens: number; usedTokens: number; weight: number }[];
  /** Words as their morphs. */
  samples: Record<"Common words" | "Rare words" | "Words that the segmenter has not seen", string[][]>;
  changes: Record<string, number>;
  /** Text before and after, by the kind of change. */
  changeSamples?: Record<string, string[][]>;
  /** The commonest words that normalization made `<unk>`. */
  lostWords?: [word: string, count: number][];
  /** Some of its lines. */
  lexicon: string[];
  warnings: string[];
  next: string;
}

export function buildReport(data: ReportData): string {
  const { test, counts, warnings } = data;
  const figure = (value: string, label: string): Html => markup`<div><b>${value}</b>${label}</div>`;
  const figures = [
    figure(count(data.words), "words of text"),
    figure(count(data.distinctWords), "distinct words"),
    figure(count(counts[0]), "units"),
    figure(count(sum(counts)), `n-grams, order ${counts.length}`),
    test && figure(test.bitsPerWord.toFixed(2), "bits per test word"),
  ];
  const orders = barChart(
    counts.map((ngrams, at) => [String(at + 1), ngrams]),
    "Order",
    "N-grams",
  );
  const sections = [
    warnings.length > 0 &&
      markup`<section class="wide warnings"><h2>Warnings</h2><ul>${warnings.map((text) => markup`<li>${text}</li>`)}</ul></section>`,
    besideWords(data),
    effects(data),
    corpora(data),
    growth(data),
    unknownWords(data),
    section("N-grams by order", "What the model's size goes to.", chart("N-grams by order", orders)),
    testText(test),
    section("Sample splits", "Each shade is one morph.", samples(data)),
    section("Sample of the lexicon", "Units, and how the recognizer is told that they sound.", lexicon(data)),
    section("Words that became <unk>", "The commonest that the profile could not spell.", lostWords(data)),
    markup`<section class="wide"><h2>What normalization changed</h2><p>How many words or lines each rule touched.</p>${changes(data)}</section>`,
    markup`<section class="wide"><h2>Next</h2><p>In the build's folder:</p><pre>${data.next}</pre></section>`,
  ];
  return page(
    "morphlm build report",
    markup`<p>${data.about}</p><div class="figures">${figures}</div><main>${sections}</main>`,
  );
}

function section(title: string, explanation: string, content?: Html): Html {
  return markup`<section><h2>${title}</h2><p>${explanation}</p>${content}</section>`;
}

const ADVICE_ON_A_LOSS = " To gain on it, give this model a higher order or a larger size.";

function besideWords({ test, wordModel, counts }: ReportData): Html | undefined {
  if (!test || !wordModel) return undefined;
  const gain = wordModel.bitsPerWord - test.bitsPerWord;
  const explanation = `This model needs ${Math.abs(gain).toFixed(2)} bits ${gain > 0 ? "fewer" : "more"} for each word of the test than a plain word trigram of the same corpus. That one has its unknown words spelled by a model of letters. A recognizer with it could not write them.${gain > 0 ? "" : ADVICE_ON_A_LOSS}`;
  const rows = [
    [
      "This model",
      count(counts[0]),
      count(sum(counts)),
      percent(1 - test.withoutOov.words / test.words),
      test.bitsPerWord.toFixed(2),
    ],
    [
      "Word trigram",
      count(wordModel.vocabulary),
      count(wordModel.ngrams),
      percent(wordModel.unknownShare),
      wordModel.bitsPerWord.toFixed(2),
    ],
  ];
  return section(
    "Beside a word model",
    explanation,
    htmlTable(["Model", "Units", "N-grams", "Unknown words", "Bits per word"], rows),
  );
}

function effects({ effects }: ReportData): Html | undefined {
  if (!effects) return undefined;
  const rows = effects.map(({ domain, source, before, after }) => [
    `The ${domain} domain: ${source}`,
    before.toFixed(2),
    after.toFixed(2),
  ]);
  return section(
    "Before and after",
    "Bits per word on held-out text. Fewer are better.",
    htmlTable(["Text", "Before", "After"], rows),
  );
}

function corpora({ corpora }: ReportData): Html | undefined {
  if (!corpora) return undefined;
  const rows = corpora.map(({ name, tokens, usedTokens, weight }) => [
    name,
    count(tokens),
    percent(usedTokens / tokens),
    percent(weight),
  ]);
  return section(
    "What each corpus gave",
    "How much of it the model is made of, and its weight in the mix.",
    htmlTable(["Corpus", "Tokens", "Used", "Weight"], rows),
  );
}

function growth({ words, wordGrowth, unitGrowth }: ReportData): Html {
  const byWords = (curve: Curve): Curve =>
    curve.map(([share, distinct]) => [Math.round(share * words), distinct]);
  const config = lineChart(
    { Words: byWords(wordGrowth), Morphs: byWords(unitGrowth) },
    { title: "Words of text" },
    { title: "Distinct" },
  );
  return section(
    "Vocabulary growth",
    "The faster new words keep coming, the more morphs help.",
    chart("Vocabulary growth", config),
  );
}

function unknownWords({ unknownRates, test, unknownShare, counts }: ReportData): Html {
  const ours = test ? 1 - test.withoutOov.words / test.words : unknownShare;
  const config = lineChart(
    {
      "Word model": unknownRates.map(([size, rate]) => [size, 100 * rate]),
      "This model": [[counts[0], 100 * ours]],
    },
    { title: "Vocabulary size", logarithmic: true },
    { title: "Unknown words, %" },
  );
  const explanation = `Estimated for a word model on more text of this kind. This model misses ${percent(ours)} of the ${test ? "test text" : "corpus's tokens"}.`;
  return section("Unknown words", explanation, chart("Unknown words by vocabulary size", config));
}

function testText(test: Perplexity | undefined): Html {
  if (!test)
    return section(
      "Test text",
      "Build with --test TEXT to see bits per word beside a word model's, and the orders that the hits come from.",
    );
  const hits = test.hitsByOrder.map((tokens, at): [string, number] => [
    String(at + 1),
    (100 * tokens) / test.tokens,
  ]);
  const explanation = `${test.bitsPerWord.toFixed(3)} bits per word over ${count(test.words, "word")}, with ${count(test.oov, "unknown token")}.`;
  return section(
    "Test text",
    explanation,
    chart("Hits by order", barChart(hits, "Order of the n-gram that was hit", "Tokens, %")),
  );
}

function samples(data: ReportData): Html {
  const word = (morphs: string[]): Html =>
    markup`<span class="word">${morphs.map((morph) => markup`<span>${morph}</span>`)}</span> `;
  return markup`${Object.entries(data.samples).map(([title, words]) => markup`<h3>${title}</h3>${words.length ? words.map(word) : "None."}`)}`;
}

function changes({ changes, changeSamples = {} }: ReportData): Html {
  const examples = (change: string): string =>
    (changeSamples[change] ?? []).map(([before, after]) => `${before} → ${after || "(nothing)"}`).join("\n");
  const rows = Object.entries(changes).filter(([, times]) => times > 0);
  return rows.length
    ? markup`<div class="texts">${htmlTable(
        ["Change", "Count", "Before → after"],
        rows.map(([change, times]) => [spaced(change), count(times), examples(change)]),
      )}</div>`
    : markup`Nothing.`;
}

function lostWords({ lostWords = [] }: ReportData): Html {
  return lostWords.length
    ? htmlTable(
        ["Word", "Count"],
        lostWords.map(([word, times]) => [word, count(times)]),
      )
    : markup`None.`;
}

function lexicon({ lexicon }: ReportData): Html {
  return markup`<div class="texts">${htmlTable(
    ["Unit", "Pronunciation"],
    lexicon.map((line) => line.split(/\s(.*)/s, 2)),
  )}</div>`;
}
