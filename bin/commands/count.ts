import type { CountSummary } from "../../pipelines/count.js";
import { DEFAULT_ORDER } from "../../pipelines/settings/defaults.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, MACHINE, SKIP_BAD_LINES } from "../flags.js";
import { describeCounts, describeTokens } from "../summaries.js";

export const countCommand: CommandSpec<CountSummary> = {
  usage: "count [TOKENS...]",
  description: "Write the n-gram counts of a token stream, in SRILM's format.",
  example: "morphlm count tokens.txt --order 4 -o counts.gz",
  output: { name: "FILE", description: "on each line an n-gram, a tab and its count" },
  flags: [
    ["--order <number>", `the longest n-gram (default: ${DEFAULT_ORDER})`],
    ENCODING,
    SKIP_BAD_LINES,
    ...MACHINE,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/count.js")).count(files, output, options),
  summary: (result) => [describeTokens(result), describeCounts(result, "Counts")],
};
