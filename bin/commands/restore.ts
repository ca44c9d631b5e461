import { RESTORED_FORMATS, SPOKEN_FORMATS } from "../../pipelines/restore/formats.js";
import type { RestoreSummary } from "../../pipelines/restore/transcript.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, NO_DIGITS } from "../flags.js";
import { row } from "../summaries.js";

export const restoreCommand: CommandSpec<RestoreSummary> = {
  usage: "restore <DIR> [FILE...]",
  description:
    "Give a recognizer's words capitals, punctuation and digits, by a folder from build --written.",
  example: "morphlm restore out talk.ctm -o talk.srt",
  output: { name: "FILE", description: "the written text" },
  flags: [
    ["--format <name>", `of the input: ${SPOKEN_FORMATS.join(", ")} (default: as the first line shows)`],
    [
      "--to <name>",
      `of the output: ${RESTORED_FORMATS.join(", ")} (default: as its ending shows, or as the input)`,
    ],
    NO_DIGITS,
    [
      "--boost <FILE>",
      "terms that keep the capitals that they are listed with; Gofore* stands for all its forms",
    ],
    ["--inflect", "take each of those for a base form, whose last letters may change"],
    ENCODING,
  ],
  run: async ({ args: [folder], files, output, options }) =>
    (await import("../../pipelines/restore/index.js")).restore(folder, files, output, options),
  summary: ({ utterances, words }) => [row("Restored", count(utterances, "utterance"), count(words, "word"))],
};
