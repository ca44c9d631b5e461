import type { TagSummary } from "../../pipelines/tag.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { ENCODING } from "../flags.js";
import { describeAccuracy, row } from "../summaries.js";

export const tagCommand: CommandSpec<TagSummary> = {
  usage: "tag [FILE...]",
  description: "Give each word its lemma and its morphological label.",
  example: 'echo "Talossa on valoa." | morphlm tag -m tagger.json.gz',
  output: { name: "FILE", description: "the tagged words" },
  flags: [
    ["-m, --model <MODEL>", "a tagger from train-tagger", true],
    [
      "--format <name>",
      "text: running text to word, lemma and label in columns; tsv: one word a line to the same; conllu; factors: Moses's word|lemma|label (default: text)",
    ],
    ["--score", "the input is a treebank: also report how many of its labels and lemmas were found"],
    ["--split-sentences", "cut paragraphs into sentences"],
    ENCODING,
  ],
  run: async ({ files, output, options: { model, ...options } }) =>
    (await import("../../pipelines/tag.js")).tag(model, files, output, options),
  summary: ({ sentences, words, accuracy }) => [
    row("Tagged", count(sentences, "sentence"), count(words, "word")),
    ...(accuracy ? describeAccuracy(accuracy) : []),
  ],
};
