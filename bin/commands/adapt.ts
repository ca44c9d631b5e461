import type { AdaptSummary } from "../../pipelines/adapt/index.js";
import { DEFAULT_NAME_SHARE } from "../../pipelines/settings/defaults.js";
import { count } from "../../src/evaluate/report/wording.js";
import type { CommandSpec } from "../command.js";
import { EXCLUDE, GRAPH_SAFE, MACHINE, PRONUNCIATIONS, READING, TEST } from "../flags.js";
import { describeBuild, row } from "../summaries.js";

export const adaptCommand: CommandSpec<AdaptSummary> = {
  usage: "adapt <DIR> [TEXT...]",
  description: "Add a new domain to a build: mix in a model of new text, and extend the lexicon.",
  example: "morphlm adapt out news.txt -o out-news",
  output: { name: "DIR", description: "the folder to write; the old one is only read", required: true },
  flags: [
    ["--size <count>", "end with this many n-grams, such as 2M (default: all of both models)"],
    [
      "--dev <TEXT>",
      "held-out raw text to fit the weight or the variances on (default: a part of the new text)",
    ],
    ["--weight <fraction>", "the new text's weight, in place of a fitted one"],
    [
      "--maxent <CORPUS>",
      "fit a maximum-entropy model in place of mixing, given the text that DIR was built from",
    ],
    ["--add-words <FILE>", "words to add whole, one on each line"],
    ["--names <FILE>", "the stems of names to keep whole, such as an edited names.txt"],
    [
      "--name-share <fraction>",
      `the share of capitalized words taken for foreign (default: ${DEFAULT_NAME_SHARE})`,
    ],
    GRAPH_SAFE,
    ["--old-test <TEXT>", "held-out raw text of the old domain, to show what adapting costs there"],
    TEST,
    EXCLUDE,
    ...READING,
    ...PRONUNCIATIONS,
    ...MACHINE,
  ],
  run: async ({ args: [source], files, output, options }) =>
    (await import("../../pipelines/adapt/index.js")).adapt(source, files, output, options),
  summary: (result, { output }) => [
    row(
      "Adapted",
      result.variances ? "by maximum entropy" : `weight ${result.weight.toFixed(3)}`,
      count(result.names, "name"),
    ),
    ...describeBuild(result, output),
  ],
};
