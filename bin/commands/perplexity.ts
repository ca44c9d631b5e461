import type { Perplexity } from "../../src/ngram/scoring/perplexity.js";
import type { CommandSpec } from "../command.js";
import { MEMORY, READING } from "../flags.js";
import { describePerplexity } from "../summaries.js";

export const perplexityCommand: CommandSpec<Perplexity> = {
  usage: "perplexity <LM> [TEXT...]",
  description: "Score a token stream with an ARPA model, or raw text with a build folder.",
  example: "morphlm perplexity out test.txt",
  flags: [
    ["--marker <style>", "how the tokens make words (default: as the model's units show)"],
    ...READING,
    MEMORY,
  ],
  run: async ({ args: [lm], files, options }) =>
    (await import("../../pipelines/perplexity.js")).perplexity(lm, files, options),
  summary: describePerplexity,
  answers: true,
};
