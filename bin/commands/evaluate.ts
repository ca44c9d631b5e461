import type { EvaluateSummary } from "../../pipelines/evaluate/index.js";
import type { RetrievalSummary } from "../../pipelines/evaluate/terms.js";
import type { ErrorsByCategory } from "../../src/evaluate/metrics/categories.js";
import { count, percent, spaced } from "../../src/evaluate/report/wording.js";
import type { BoundaryScore } from "../../src/morphs/segmenters/training/boundary-score.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, SEGMENTER } from "../flags.js";
import { row } from "../summaries.js";

export const evaluateCommand: CommandSpec<EvaluateSummary | RetrievalSummary> = {
  usage: "evaluate [GOLD]",
  description: "Score a segmenter's boundaries against gold segmentations, or its index terms in a search.",
  example: "morphlm evaluate -m crf.json gold.txt --versus baseline.json",
  flags: [
    SEGMENTER,
    ["--over <what>", "average over word types, or pool over tokens (default: types)"],
    ["--counts <FILE>", "a word list whose counts make the gold words tokens"],
    ["--versus <MODEL>", "a second segmenter, to test the difference"],
    ["--dilemmas <FILE>", "score consistency, with the theories in this file"],
    ["--passages <FILE>", "search these lines of id<TAB>text; GOLD then has id<TAB>right passage<TAB>query"],
    ENCODING,
  ],
  run: async ({ args: [gold = "-"], options: { model, ...options } }) =>
    (await import("../../pipelines/evaluate/index.js")).evaluate(model, gold, options),
  summary: (result) => ("mrr" in result ? describeSearch(result) : describeBoundaries(result)),
  answers: true,
};

function describeBoundaries(result: EvaluateSummary): string[] {
  return [
    row(
      "Gold",
      count(result.words, "word"),
      result.skippedLines.length > 0 && `${count(result.skippedLines.length, "line")} with skipped analyses`,
    ),
    row(
      "Boundaries",
      ...figures(result),
      result.accuracy !== undefined && `accuracy ${percent(result.accuracy)}`,
    ),
    ...(result.pairs ? [row("Word pairs", ...figures(result.pairs))] : []),
    ...(result.labelPairs ? [row("On labels", ...figures(result.labelPairs))] : []),
    ...(result.categories ? describeCategories(result.categories) : []),
    ...(result.versus
      ? [row("Versus", ...figures(result.versus), `Wilcoxon p = ${result.versus.p.toPrecision(2)}`)]
      : []),
  ];
}

function describeCategories({ surplus, missed, boundaries }: ErrorsByCategory): string[] {
  const name = (category: string): string => `  ${spaced(category).padEnd(13)}`;
  return [
    ...(Object.keys(surplus).length ? ["Precision lost, by the morph that was cut:"] : []),
    ...Object.entries(surplus).map(([category, share]) => row(name(category), percent(share))),
    "Recall lost, by the boundary that was missed:",
    ...Object.entries(boundaries).map(([category, all]) => {
      const lost = missed[category] ?? 0;
      return row(name(category), percent(lost), `${percent(1 - lost / all)} of these are found`);
    }),
  ];
}

function describeSearch({ passages, queries, mrr, baselines }: RetrievalSummary): string[] {
  return [
    `Mean reciprocal rank of ${count(queries, "question")} among ${count(passages, "passage")}, by BM25:`,
    ...Object.entries({ "--terms": mrr, ...baselines }).map(([terms, rank]) =>
      row(`  ${terms.padEnd(11)}`, rank.toFixed(3)),
    ),
  ];
}

function figures({ precision, recall, f1 }: BoundaryScore): string[] {
  return [`precision ${percent(precision)}`, `recall ${percent(recall)}`, `F1 ${percent(f1)}`];
}
