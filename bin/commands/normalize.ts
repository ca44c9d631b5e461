import type { TextSummary } from "../../pipelines/steps/rewrite-text.js";
import type { CommandSpec } from "../command.js";
import { MEMORY, PROFILE, READING, SPLIT_PUNCTUATION, THREADS } from "../flags.js";
import { describeText } from "../summaries.js";

export const normalizeCommand: CommandSpec<TextSummary> = {
  usage: "normalize [FILE...]",
  description: "Raw text to clean text, line for line.",
  example: "morphlm normalize --lang fi corpus.txt.gz -o clean.txt",
  output: { name: "FILE", description: "the clean text" },
  flags: [
    ...PROFILE,
    SPLIT_PUNCTUATION,
    ...READING,
    ["--ids", "keep the utterance ids of --format kaldi"],
    MEMORY,
    THREADS,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/normalize.js")).normalize(files, output, options),
  summary: (result) => describeText(result, true),
};
