import type { ScoreSummary } from "../../pipelines/score.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { MEMORY, READING, THREADS, TOKENS_MARKER } from "../flags.js";
import { row } from "../summaries.js";

export const scoreCommand: CommandSpec<ScoreSummary> = {
  usage: "score <LM> [TEXT...]",
  description: "Give each line's log10 probability. A model file takes tokens, and a build folder raw text.",
  example: 'echo "Talossa on valoa" | morphlm score out',
  output: {
    name: "FILE",
    description: "for each line: the probability, its tokens with </s>, its words and its unknown tokens",
  },
  flags: [
    ["--per-token", "add a column for each token: itself, the order that was hit, and its probability"],
    TOKENS_MARKER,
    ...READING,
    MEMORY,
    THREADS,
  ],
  run: async ({ args: [lm], files, output, options }) =>
    (await import("../../pipelines/score.js")).score(lm, files, output, options),
  summary: ({ lines, words, tokens, oov }) => [
    row(
      "Scored",
      count(lines, "line"),
      count(words, "word"),
      count(tokens, "token"),
      `${count(oov)} unknown`,
    ),
  ],
};
