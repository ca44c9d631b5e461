import type { PruneSummary } from "../../pipelines/prune/index.js";
import { sum } from "../../src/base/math/arrays.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, GRAPH_SAFE } from "../flags.js";
import { describeCounts, describeFiles, row } from "../summaries.js";

export const pruneCommand: CommandSpec<PruneSummary> = {
  usage: "prune [LM]",
  description: "Shrink any ARPA model, or a build folder.",
  example: "morphlm prune lm.arpa --size 2M -o small.arpa",
  output: {
    name: "LM",
    description: "the pruned model; of a build folder, a name without an ending gets a whole folder",
  },
  flags: [
    ["--size <count>", "the most n-grams to keep"],
    ["--threshold <number>", "drop n-grams that raise perplexity by less than this share, such as 1e-8"],
    GRAPH_SAFE,
    ["--dictionary <FILE>", "for a folder: where the dictionary of its build is now"],
    ENCODING,
  ],
  run: async ({ args: [lm = "-"], output, options }) =>
    (await import("../../pipelines/prune/index.js")).prune(lm, output, options),
  summary: (result, { output }) => [
    row("Before", count(sum(result.countsBefore), "n-gram")),
    describeCounts(result),
    ...(result.files ? [describeFiles(result.files, output)] : []),
  ],
};
