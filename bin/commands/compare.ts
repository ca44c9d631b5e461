import type { CompareSummary } from "../../pipelines/compare/index.js";
import { COMPARE_DEFAULTS } from "../../pipelines/settings/defaults.js";
import { comparisonRows } from "../../src/evaluate/report/ranking.js";
import type { CommandSpec } from "../command.js";
import { MACHINE, PROFILE, READING, SPLIT_PUNCTUATION } from "../flags.js";
import { row } from "../summaries.js";

const FOLDER = "comparison";
const folderOf = (output: string): string => (output === "-" ? FOLDER : output);

export const compareCommand: CommandSpec<CompareSummary> = {
  usage: "compare [CORPUS...]",
  description: "Try different units at one model size, and save the best as a config for build.",
  example: "morphlm compare corpus.txt --lang fi --units auto,30k --marker w,both -o comparison",
  flags: [
    ["-o, --output <DIR>", `for the plot and the config (default: ${FOLDER})`],
    ["--method <names>", `separated by commas (default: ${COMPARE_DEFAULTS.method})`],
    ["--units <counts>", `"auto" leaves it to the method (default: ${COMPARE_DEFAULTS.units})`],
    ["--dampening <names>", `(default: ${COMPARE_DEFAULTS.dampening})`],
    ["--marker <styles>", `(default: ${COMPARE_DEFAULTS.marker})`],
    ["--segmenter <MODELS>", "trained segmenters to try as well, also other tools'"],
    ["--annotations <FILE>", "for the methods that take them"],
    ["--size <count>", `the n-grams of each model (default: ${COMPARE_DEFAULTS.size})`],
    ["--order <number>", "the longest n-gram (default: free)"],
    ["--sample <count>", "train on about this many lines"],
    ["--dev <TEXT>", "held-out raw text to rank by (default: a part of the corpus)"],
    ["--test <TEXT>", "held-out raw text to score"],
    ...PROFILE,
    SPLIT_PUNCTUATION,
    ...READING,
    ...MACHINE,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/compare/index.js")).compare(files, folderOf(output), options),
  summary({ candidates, files }, { output }) {
    const rows = comparisonRows(candidates);
    const widths = rows[0].map((_, column) => Math.max(...rows.map((cells) => cells[column].length)));
    const lines = rows.map((cells) =>
      cells
        .map((cell, column) => (column ? cell.padStart(widths[column]) : cell.padEnd(widths[0])))
        .join("  "),
    );
    return [...lines, "", row("Wrote", `${folderOf(output)}: ${files.join(", ")}`)];
  },
  answers: true,
};
