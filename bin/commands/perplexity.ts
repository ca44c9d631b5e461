import type { Perplexity } from "../../src/lm/scoring/perplexity.js";
import type { CommandSpec } from "../command.js";
import { MEMORY, READING, TOKENS_MARKER } from "../flags.js";
import { describePerplexity } from "../summaries.js";

export const perplexityCommand: CommandSpec<Perplexity> = {
  usage: "perplexity <LM> [TEXT...]",
  description: "Score a token stream with a model file, or raw text with a build folder.",
  example: "morphlm perplexity out test.txt",
  flags: [TOKENS_MARKER, ...READING, MEMORY],
  run: async ({ args: [lm], files, options }) =>
    (await import("../../pipelines/perplexity.js")).perplexity(lm, files, options),
  summary: describePerplexity,
  answers: true,
};
