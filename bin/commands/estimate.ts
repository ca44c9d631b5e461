import type { ModelSummary } from "../../pipelines/steps/estimate-model.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, MACHINE, MODEL_FLAGS, SKIP_BAD_LINES } from "../flags.js";
import { describeCounts, describeTokens } from "../summaries.js";

export const estimateCommand: CommandSpec<ModelSummary> = {
  usage: "estimate [TOKENS...]",
  description: "Estimate a Kneser-Ney model from a token stream, as ARPA.",
  example: "morphlm segment -m segmenter.json corpus.txt | morphlm estimate --order 4 -o lm.arpa",
  output: { name: "LM", description: "the model" },
  flags: [
    ...MODEL_FLAGS,
    ["--counts", "the files are n-gram counts in SRILM's format; the default order is then theirs"],
    ["--dev <TOKENS>", "held-out tokens to tune the discounts on"],
    ENCODING,
    SKIP_BAD_LINES,
    ...MACHINE,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/estimate.js")).estimate(files, output, options),
  summary: (result) => [describeTokens(result), describeCounts(result)],
};
