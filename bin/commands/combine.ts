import type { CombineSummary } from "../../pipelines/combine.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING } from "../flags.js";
import { row } from "../summaries.js";

export const combineCommand: CommandSpec<CombineSummary> = {
  usage: "combine [NBEST...]",
  description: "Pick the least risky sentence from the joined n-best lists of several systems.",
  example: "morphlm combine words.nbest morphs.nbest --metric bleu -o best.txt",
  output: { name: "FILE", description: "the chosen sentences" },
  flags: [
    ["--metric <name>", "bleu or wer (default: bleu for lists numbered from 0, else wer)"],
    ["--weights <numbers>", "one for each system, such as 0.6,0.4 (default: equal)"],
    ["--scale <number>", "multiplies the scores; a lower one trusts the first hypotheses less (default: 1)"],
    ["--format <name>", "of the output: text or kaldi (default: text for lists numbered from 0, else kaldi)"],
    ENCODING,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/combine.js")).combine(files, output, options),
  summary: ({ sentences, metric, firstChosen }) => [
    row(
      "Combined",
      `${count(sentences, "sentence")} by ${metric}`,
      `each system's first choice won ${firstChosen.join(" and ")} times`,
    ),
  ],
};
