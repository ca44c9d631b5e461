import type { TrainTaggerSummary } from "../../pipelines/train-tagger.js";
import { count } from "../../src/evaluate/report/wording.js";
import { LEARNERS, TAGGER_DEFAULTS } from "../../src/morphs/tagger/names.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, TRAINING } from "../flags.js";
import { describeAccuracy, row } from "../summaries.js";

export const trainTaggerCommand: CommandSpec<TrainTaggerSummary> = {
  usage: "train-tagger [TREEBANK...]",
  description: "Train a tagger and lemmatizer on CoNLL-U, or on word<TAB>lemma<TAB>label.",
  example: "morphlm train-tagger fi_tdt-ud-train.conllu -o tagger.json.gz",
  output: { name: "MODEL", description: "the tagger", required: true },
  flags: [
    [
      "--lang <code>",
      "only to tag a recognizer's output: normalize by this profile, which drops case and punctuation",
    ],
    ["--dev <TREEBANK>", "held-out sentences: score each pass on them, and keep the best"],
    [
      "--passes <number>",
      `over the treebank (default: ${TAGGER_DEFAULTS.passes}, or with --dev until three bring no gain)`,
    ],
    ["--order <number>", `how many labels before a word count: 1 or 2 (default: ${TAGGER_DEFAULTS.order})`],
    ["--no-sub-labels", "treat each label as a whole, and not as parts between |"],
    [
      "--learner <name>",
      `${LEARNERS.join(", ")}: the perceptron, the pseudo-perceptron or its piecewise form (default: ${TAGGER_DEFAULTS.learner})`,
    ],
    ...TRAINING.filter(([flag]) => flag.startsWith("--seed ")),
    ENCODING,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/train-tagger.js")).trainTagger(files, output, options),
  summary: ({ sentences, words, labels, passes, dev }) => [
    row("Treebank", count(sentences, "sentence"), count(words, "word"), count(labels, "label")),
    row("Passes", count(passes)),
    ...(dev ? describeAccuracy(dev) : []),
  ],
};
