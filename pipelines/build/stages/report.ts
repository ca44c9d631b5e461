/** Gathers what a build's report shows. */
import { basename } from "node:path";
import { note } from "../../../src/base/diagnostics.js";
import { buildReport, type WordModelFigures } from "../../../src/evaluate/report/build-report.js";
import { percent } from "../../../src/evaluate/report/wording.js";
import { nextSteps } from "../../../src/lexicon/targets/next-steps.js";
import type { Perplexity } from "../../../src/lm/scoring/perplexity.js";
import { piecesOf } from "../../../src/morphs/segmenters/methods/index.js";
import { readWordCounts } from "../../../src/morphs/segmenters/training/word-list.js";
import type { Tokenizer } from "../../../src/morphs/tokenize/tokenizer.js";
import type { WrittenSummary } from "../../../src/recognize/written/train.js";
import { linesOf, readAllLines } from "../../../src/system/io/lines.js";
import { singleInput } from "../../../src/system/io/source.js";
import type { Leaks } from "../../../src/text/corpus/leaks.js";
import { isTag, splitAtSpaces } from "../../../src/text/symbols.js";
import type { LexiconSummary } from "../../steps/lexicon-maker.js";
import { FILES } from "../folder/manifest.js";
import { heldOutText, type Job } from "./job.js";
import type { BuiltModel } from "./model.js";
import type { BuiltSegmenter } from "./segmenter.js";

/** What the stages made. */
export interface Built {
  segmenter: BuiltSegmenter;
  model: BuiltModel;
  lexicon: LexiconSummary;
  test?: Perplexity;
  leaks?: Leaks;
  wordModel?: WordModelFigures;
  written?: WrittenSummary;
}

const SAMPLES = 12;
const WORRYING_UNKNOWN_SHARE = 0.01;

export async function reportOf(job: Job, { segmenter, model, test, wordModel }: Built): Promise<string> {
  const { settings, profile } = job;
  const inputs = job.corpus.records;
  const { corpus, tokenizer } = segmenter;
  const { untrained, unknownWords, tokens, ...findings } = { ...segmenter.findings, ...model.findings };
  const { marker, target } = settings;
  // A word may have several unknown tokens.
  const unknownShare = Math.min(unknownWords / (tokens || corpus.words), 1);
  if (unknownShare > WORRYING_UNKNOWN_SHARE)
    settings.onNote?.(
      note(
        "unknown-tokens",
        `${percent(unknownShare)} of the corpus's tokens count as <unk>`,
        "More 'units' or a higher 'maxWords' leave fewer",
      ),
    );

  const { words } = await readWordCounts(segmenter.wordsFile);
  const splits = (all: string[]): string[][] => evenly(all).map((word) => tokenizer.split(word));
  const names =
    inputs
      .slice(0, 3)
      .map(({ name }) => basename(name))
      .join(", ") + (inputs.length > 3 ? ` and ${inputs.length - 3} more` : "");
  return buildReport({
    ...corpus,
    ...findings,
    about: `${names}: profile ${profile.name}, method ${segmenter.summary.method}, marker ${marker}${target ? `, for ${target}` : ""}.`,
    unknownShare,
    counts: model.summary.counts,
    test,
    wordModel,
    effects: model.summary.effects,
    corpora: model.summary.corpora,
    samples: {
      "Common words": splits(words.slice(0, 40 * SAMPLES)),
      "Rare words": splits(words.slice(words.length >> 1)),
      "Words that the segmenter has not seen": splits(
        (await newTestWords(job, tokenizer, words)) ?? untrained,
      ),
    },
    changes: {
      ...corpus.changes,
      badLinesSkipped: corpus.badLinesSkipped,
      linesWithHtml: corpus.linesWithHtml,
      repeatedLinesDropped: corpus.repeatedLinesDropped,
      linesExcluded: corpus.excluded?.lines ?? 0,
    },
    lexicon: evenly(await readAllLines(await singleInput(job.cache.pathOf(FILES.lexicon)), {})),
    warnings: [...new Set(job.notes)],
    next: nextSteps(target, {
      marker,
      order: model.summary.order,
      isBinary: settings.binary === true,
      labels: job.maker.labels,
      pieces: await piecesOf(segmenter.model),
    }),
  });
}

function evenly(all: string[]): string[] {
  return all.filter((_, at) => at % Math.ceil(all.length / SAMPLES) === 0);
}

/** From the start of the test text, if there is one. */
async function newTestWords(
  job: Job,
  { normalizer }: Tokenizer,
  known: string[],
): Promise<string[] | undefined> {
  const { test } = job.settings;
  if (test === undefined) return undefined;
  for await (const block of (await heldOutText(job, test)).blocks()) {
    const words = new Set(
      linesOf(block)
        .slice(0, 300)
        .flatMap(splitAtSpaces)
        .flatMap((raw) => normalizer.tokensOf(raw)),
    );
    for (const word of known) words.delete(word);
    return [...words].filter((word) => !isTag(word));
  }
  return undefined;
}
