import type { EvaluateSummary } from "../../pipelines/evaluate.js";
import { count, percent } from "../../src/report/wording.js";
import type { BoundaryScore } from "../../src/segment/training/boundary-score.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, SEGMENTER } from "../flags.js";
import { row } from "../summaries.js";

export const evaluateCommand: CommandSpec<EvaluateSummary> = {
  usage: "evaluate [GOLD]",
  description: "Score a segmenter's boundaries against gold segmentations.",
  example: "morphlm evaluate -m crf.json gold.txt --versus baseline.json",
  flags: [
    SEGMENTER,
    ["--over <what>", "average over word types, or pool over tokens (default: types)"],
    ["--counts <FILE>", "a word list whose counts make the gold words tokens"],
    ["--versus <MODEL>", "a second segmenter, to test the difference"],
    ["--dilemmas <FILE>", "score consistency, with the theories in this file"],
    ENCODING,
  ],
  run: async ({ args: [gold = "-"], options: { model, ...options } }) =>
    (await import("../../pipelines/evaluate.js")).evaluate(model, gold, options),
  summary: (result) => [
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
    ...(result.versus
      ? [row("Versus", ...figures(result.versus), `Wilcoxon p = ${result.versus.p.toPrecision(2)}`)]
      : []),
  ],
  answers: true,
};

function figures({ precision, recall, f1 }: BoundaryScore): string[] {
  return [`precision ${percent(precision)}`, `recall ${percent(recall)}`, `F1 ${percent(f1)}`];
}
