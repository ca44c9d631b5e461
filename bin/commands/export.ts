import type { ExportSummary } from "../../pipelines/export.js";
import { SEGMENTER_FORMATS } from "../../pipelines/settings/defaults.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING } from "../flags.js";
import { row } from "../summaries.js";

export const exportCommand: CommandSpec<ExportSummary> = {
  usage: "export <MODEL>",
  description:
    "Write a baseline segmenter, or a build folder's, for SentencePiece, Hugging Face or Morfessor.",
  example: "morphlm export out --to sentencepiece -o morphs.model",
  output: { name: "FILE", description: "the other tool's model" },
  flags: [
    ["--to <format>", `${SEGMENTER_FORMATS.join(", ")} (default: as the ending .model or .json shows)`],
    ["--target <name>", "icefall: start with <blk>, <sos/eos> and <unk>, in place of <unk>, <s> and </s>"],
    ENCODING,
  ],
  run: async ({ args: [model], output, options }) =>
    (await import("../../pipelines/export.js")).exportSegmenter(model, output, options),
  summary: ({ to, entries }) => [row("Exported", count(entries, to === "morfessor" ? "line" : "piece"), to)],
};
