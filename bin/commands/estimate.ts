import type { ModelSummary } from "../../pipelines/steps/estimate-model.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, MACHINE, MODEL_FLAGS, SKIP_BAD_LINES } from "../flags.js";
import { describeCounts, row } from "../summaries.js";

export const estimateCommand: CommandSpec<ModelSummary> = {
  usage: "estimate [TOKENS...]",
  description: "Estimate a Kneser-Ney model from a token stream, as ARPA.",
  example: "morphlm segment -m segmenter.json corpus.txt | morphlm estimate --order 4 -o lm.arpa",
  output: { name: "LM", description: "the model" },
  flags: [
    ...MODEL_FLAGS,
    ["--dev <TOKENS>", "held-out tokens to tune the discounts on"],
    ENCODING,
    SKIP_BAD_LINES,
    ...MACHINE,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/estimate.js")).estimate(files, output, options),
  // With `</s>`, as in the summaries of scoring.
  summary: (result) => [
    row("Text", count(result.sentences, "sentence"), count(result.tokens + result.sentences, "token")),
    describeCounts(result),
  ],
};
