import type { RescoreSummary } from "../../pipelines/rescore.js";
import { RESCORING_WEIGHTS } from "../../pipelines/settings/decoding.js";
import { count, percent } from "../../src/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, LIST_MARKER, SCORING } from "../flags.js";
import { row } from "../summaries.js";

const WEIGHTS = Object.entries(RESCORING_WEIGHTS)
  .map((entry) => entry.join(" "))
  .join(", ");

export const rescoreCommand: CommandSpec<RescoreSummary> = {
  usage: "rescore <LM> [NBEST...]",
  description: "Rerank n-best lists with a larger model: a model file or a build folder.",
  example: "morphlm rescore large/ nbest/ --ref dev.text -o best.txt",
  output: { name: "FILE", description: "the best words of each utterance, as Kaldi text" },
  flags: [
    [
      "--lm-weight <number>",
      `the weight of the model's natural logarithm (default by the lists' format: ${WEIGHTS})`,
    ],
    ["--insertion-penalty <number>", "taken from the score for each word (default: 0)"],
    ["--ref <FILE>", "references with ids, to tune the weights that are not given"],
    LIST_MARKER,
    ...SCORING,
    ENCODING,
  ],
  run: async ({ args: [lm], files, output, options }) =>
    (await import("../../pipelines/rescore.js")).rescore(lm, files, output, options),
  summary: ({ utterances, changed, lmWeight, insertionPenalty, wer, werBefore, oracleWer, blame = {} }) => [
    row(
      "Reranked",
      count(utterances, "utterance"),
      `${changed} changed`,
      `with --lm-weight ${lmWeight} --insertion-penalty ${insertionPenalty}`,
    ),
    ...(wer === undefined
      ? []
      : [row("WER", percent(wer), `${percent(werBefore!)} before`, `${percent(oracleWer!)} at best`)]),
    ...Object.entries(blame).map(([id, cause]) => row("To blame", `${id}: ${cause}`)),
  ],
};
