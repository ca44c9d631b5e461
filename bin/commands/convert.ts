import type { ConvertSummary } from "../../pipelines/convert/index.js";
import { MODEL_FORMATS } from "../../pipelines/settings/defaults.js";
import type { CommandSpec } from "../command.js";
import { ENCODING } from "../flags.js";
import { describeCounts, row } from "../summaries.js";

export const convertCommand: CommandSpec<ConvertSummary> = {
  usage: "convert [LM]",
  description: "Write a model as one of KenLM's binary files or as an FST, or a trie back as ARPA.",
  example: "morphlm convert lm.arpa --to probing -o lm.bin",
  output: { name: "FILE", description: "the converted model" },
  flags: [
    [
      "--to <format>",
      `${MODEL_FORMATS.join(", ")} (default: as the output's ending shows; .bin is probing, and .fst.txt is text)`,
    ],
    [
      "--quantize <BITS>",
      "write a smaller trie, with this many bits for each number, such as 8 (default: keep them whole)",
    ],
    [
      "--symbols <FILE>",
      "for fst: the units' numbers, such as words.txt (default: a build's own, or a table inside the FST)",
    ],
    ENCODING,
  ],
  run: async ({ args: [lm = "-"], output, options }) =>
    (await import("../../pipelines/convert/index.js")).convert(lm, output, options),
  summary: (result) => [describeCounts(result), row("Format", result.to)],
};
