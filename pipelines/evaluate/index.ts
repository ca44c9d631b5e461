import type { CommonOptions } from "../../src/base/control.js";
import { usageError } from "../../src/base/errors.js";
import { range } from "../../src/base/math/arrays.js";
import { wilcoxon } from "../../src/base/math/statistics.js";
import { memoize } from "../../src/base/memoize.js";
import { type ErrorsByCategory, errorsByCategory } from "../../src/evaluate/metrics/categories.js";
import {
  type DilemmaScore,
  readDilemmaGold,
  readDilemmas,
  scoreDilemmas,
} from "../../src/evaluate/metrics/dilemmas.js";
import { scoreWordPairs } from "../../src/evaluate/metrics/word-pairs.js";
import { cutAt, cutsOf } from "../../src/morphs/segmenters/cuts.js";
import { labellerOf } from "../../src/morphs/segmenters/labels.js";
import { type Annotation, readAnnotations } from "../../src/morphs/segmenters/training/annotations.js";
import {
  type BoundaryScore,
  scoreByToken,
  scoreByType,
} from "../../src/morphs/segmenters/training/boundary-score.js";
import { readWordCounts } from "../../src/morphs/segmenters/training/word-list.js";
import { unconfinedTokenizer } from "../../src/morphs/tokenize/label-rule.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import type { Source } from "../../src/system/io/source.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { loadProfile } from "../../src/text/normalize/profile-file.js";
import { UNKNOWN } from "../../src/text/symbols.js";
import { readingSettings } from "../settings/groups.js";
import type { EncodingOptions } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { choice, path } from "../settings/values.js";
import { openSegmenter } from "../steps/open-segmenter.js";
import { validatePaths } from "../steps/validate-paths.js";
import type { RetrievalSummary } from "./terms.js";

const SETTINGS = {
  over: choice(["types", "tokens"]).default("types"),
  counts: path.optional(),
  versus: path.optional(),
  dilemmas: path.optional(),
  passages: path.optional(),
  encoding: readingSettings.encoding,
};
export interface EvaluateOptions extends CommonOptions, EncodingOptions {
  /** Averages over word types, or pools over tokens. Default: `"types"`. */
  over?: "types" | "tokens";
  /** A word list whose counts make the gold words tokens. Default: none. */
  counts?: string;
  /** The path of a second segmenter, to test the difference. Default: none. */
  versus?: string;
  /** A file of theories to score consistency by. Default: none. */
  dilemmas?: string;
}

export interface EvaluateSummary extends BoundaryScore, Partial<Pick<DilemmaScore, "accuracy" | "theories">> {
  words: number;
  /** The lines with an analysis that does not spell its word. */
  skippedLines: number[];
  /** The Morpho Challenge word-pair measure. */
  pairs?: BoundaryScore;
  /** The same on the morphs' labels, if both the model and the gold have them. */
  labelPairs?: BoundaryScore;
  /** If the gold has labels. */
  categories?: ErrorsByCategory;
  /** The other model's score, and the p of a Wilcoxon test over parts of the gold words. */
  versus?: BoundaryScore & { p: number };
}

type Analyzer = (word: string) => string[];

const PARTS = 10;

/** Scores a segmenter's index terms on queries for `passages`. */
export function evaluate(
  model: string,
  queries: Source,
  options: EvaluateOptions & { passages: string },
): Promise<RetrievalSummary>;
/** Scores a segmenter's boundaries against gold segmentations. */
export function evaluate(model: string, gold: Source, options?: EvaluateOptions): Promise<EvaluateSummary>;
export async function evaluate(
  model: string,
  gold: Source,
  options: EvaluateOptions & { passages?: string } = {},
): Promise<EvaluateSummary | RetrievalSummary> {
  const settings = parseOptions(SETTINGS, options);
  await validatePaths({ reads: [gold, settings.passages] }, settings);
  if (settings.passages !== undefined) {
    const idle = (["over", "counts", "versus", "dilemmas"] as const).find(
      (key) => options[key] !== undefined,
    );
    if (idle)
      throw usageError(
        "conflicting-options",
        `'${idle}' is for gold segmentations, and 'passages' scores a search`,
        "Drop one of them",
      );
    return (await import("./terms.js")).evaluateTerms(model, settings.passages, gold, settings);
  }
  const { split, label } = await splitterOf(model, settings.encoding);
  if (settings.dilemmas !== undefined) {
    if (settings.versus !== undefined || settings.over === "tokens")
      throw usageError(
        "conflicting-options",
        "'dilemmas' scores one model over types",
        "Drop 'versus' and 'over'",
      );
    const dilemmas = await readDilemmas(settings.dilemmas, settings);
    const words = await readDilemmaGold(gold, dilemmas, settings);
    return {
      ...scoreDilemmas(
        words,
        words.map(({ word }) => split(word)),
        dilemmas,
      ),
      words: words.length,
      skippedLines: [],
    };
  }

  const { annotations, skippedLines } = await readAnnotations(
    gold,
    await Normalizer.of(await loadProfile({ verbatim: true })),
    settings,
  );
  const list = settings.counts === undefined ? undefined : await readWordCounts(settings.counts, settings);
  const counts = new Map(list?.words.map((word, at) => [word, list.counts[at]]));
  const byToken = settings.over === "tokens" || list !== undefined;
  const words =
    byToken && !list
      ? annotations
      : [...new Map(annotations.map((annotation) => [annotation.word, annotation])).values()];
  const countOf = (word: string): number => counts.get(word) ?? 1;
  const score = (part: Annotation[], splits: string[][]): BoundaryScore =>
    byToken ? scoreByToken(part, splits, countOf) : scoreByType(part, splits);
  const predicted = words.map(({ word }) => split(word));
  const isLabelled = words.some(({ labels }) => labels);
  const summary = {
    ...score(words, predicted),
    words: words.length,
    skippedLines,
    pairs: scoreWordPairs(words, predicted),
    ...(isLabelled &&
      label && {
        labelPairs: scoreWordPairs(
          words,
          words.map(({ word }) => label(word)),
        ),
      }),
    ...(isLabelled && { categories: errorsByCategory(words, predicted, byToken ? countOf : undefined) }),
  };
  if (settings.versus === undefined) return summary;
  const { split: other } = await splitterOf(settings.versus, settings.encoding);
  const otherPredicted = words.map(({ word }) => other(word));
  const differences = range(Math.min(PARTS, words.length)).map((part) => {
    const isInPart = (_: unknown, at: number): boolean => at % PARTS === part;
    const f1Of = (splits: string[][]): number => score(words.filter(isInPart), splits.filter(isInPart)).f1;
    return f1Of(predicted) - f1Of(otherPredicted);
  });
  return { ...summary, versus: { ...score(words, otherPredicted), p: wilcoxon(differences) } };
}

/** Splits a gold word as the model would spell it, where that has the same length, and as it is otherwise. */
async function splitterOf(path: string, encoding?: string): Promise<{ split: Analyzer; label?: Analyzer }> {
  const { model, marker } = await openSegmenter(path, encoding);
  const morphsOf = analyzerOf(await Tokenizer.of(model, marker));
  const split: Analyzer = (word) => cutAt(word, cutsOf(morphsOf(word)));
  if (!model.labels) return { split };
  const [labelsOf, ownMorphsOf] = [labellerOf(model.labels), analyzerOf(await unconfinedTokenizer(model))];
  return { split, label: (word) => labelsOf(ownMorphsOf(word)) };
}

function analyzerOf(tokenizer: Tokenizer): Analyzer {
  return memoize((word) => {
    const [normal] = tokenizer.normalizer.tokensOf(word);
    return tokenizer.split(normal?.length === word.length && normal !== UNKNOWN ? normal : word);
  });
}
