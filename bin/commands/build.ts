import type { BuildSummary } from "../../pipelines/build/stages/publish.js";
import type { CommandSpec } from "../command.js";
import {
  EXCLUDE,
  LANG,
  LEXICON,
  MACHINE,
  MARKER,
  MODEL_FLAGS,
  PHONES,
  READING,
  SIZE,
  SPLIT_PUNCTUATION,
  TARGET,
  TEST,
  TRAINING,
  VERBATIM,
} from "../flags.js";
import { describeBuild } from "../summaries.js";

export const buildCommand: CommandSpec<BuildSummary> = {
  usage: "build [CORPUS...]",
  description: "The main job: raw text to a segmenter, a morph n-gram model and a lexicon.",
  example: "morphlm build corpus.txt --lang fi -o out",
  output: { name: "DIR", description: "the folder to write", required: true },
  flags: {
    Options: [
      LANG,
      TARGET,
      PHONES,
      SIZE,
      ["--domain <TEXT>", "with --size: choose and weigh the corpus to suit text like this"],
      TEST,
      EXCLUDE,
      ["--config <FILE>", "settings from a JSON file or a preset; flags win over it"],
    ],
    "Reading the corpus": [...READING, VERBATIM, SPLIT_PUNCTUATION],
    "The segmenter": [
      ["--segmenter <MODEL>", "use this segmenter or tokenizer instead of training one"],
      ...TRAINING,
    ],
    "The language model": [
      [MARKER[0], MARKER[1].replace("a build folder's own", "the target's")],
      ...MODEL_FLAGS.filter((flag) => flag !== SIZE),
      ["--weights <numbers>", "with --size: mix a model of each corpus by these, such as 0.7,0.3"],
      ["--dev <TEXT>", "held-out raw text to tune the discounts on, and the weights of --domain"],
      ["--binary", "also write the model as lm.bin, KenLM's probing file, which loads at once"],
      ["--written", "also learn capitals, punctuation and the style of numbers, for restore"],
    ],
    "The lexicon": [
      ...LEXICON.filter((flag) => flag !== TARGET && flag !== PHONES),
      [
        "--tag-pronunciations",
        "with --dictionary: make each common pronunciation of a morph a unit of its own",
      ],
    ],
    Running: MACHINE,
  },
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/build/index.js")).build(files, output, options),
  summary: (result, { output }) => describeBuild(result, output),
};
