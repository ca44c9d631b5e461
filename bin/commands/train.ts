import type { TrainSummary } from "../../pipelines/train.js";
import type { CommandSpec } from "../command.js";
import { MACHINE, PROFILE, READING, SPLIT_PUNCTUATION, TRAINING } from "../flags.js";
import { describeSegmenter, describeText } from "../summaries.js";

export const trainCommand: CommandSpec<TrainSummary> = {
  usage: "train [CORPUS...]",
  description: "Train a segmenter on raw text or a word list.",
  example: "morphlm train corpus.txt --lang fi --units 20k -o segmenter.json",
  output: { name: "MODEL", description: "the segmenter" },
  flags: [
    ["--word-list", 'the input has "count word" or "word" on each line'],
    ...TRAINING,
    ["--export-morfessor <FILE>", "also write the training words' splits in Morfessor's text format"],
    ...PROFILE,
    SPLIT_PUNCTUATION,
    ...READING,
    ...MACHINE,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/train.js")).train(files, output, options),
  summary: (result) => [...describeText(result.corpus), describeSegmenter(result)],
};
