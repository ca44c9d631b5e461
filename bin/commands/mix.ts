import type { MixSummary } from "../../pipelines/mix.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, GRAPH_SAFE } from "../flags.js";
import { describeCounts, row } from "../summaries.js";

export const mixCommand: CommandSpec<MixSummary> = {
  usage: "mix [LM...]",
  description: "Interpolate ARPA models into one normalized model.",
  example: "morphlm mix general.arpa domain.arpa --dev dev.tokens -o mixed.arpa",
  output: { name: "LM", description: "the mixed model" },
  flags: [
    ["--weights <numbers>", "one for each model, such as 0.9,0.1 (default: equal)"],
    ["--dev <TOKENS>", "held-out tokens to fit the weights on, or raw text for build folders"],
    ["--add-units <FILE>", "units to add, each as likely as the median unigram"],
    GRAPH_SAFE,
    ENCODING,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/mix.js")).mix(files, output, options),
  summary: (result) => [
    row("Weights", ...result.weights.map((weight) => weight.toFixed(4))),
    describeCounts(result),
  ],
};
