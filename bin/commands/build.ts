import type { BuildSummary } from "../../pipelines/stages/publish.js";
import type { CommandSpec } from "../command.js";
import {
  LEXICON,
  MACHINE,
  MARKER,
  MODEL,
  PROFILE,
  READING,
  SPLIT_PUNCTUATION,
  TEST,
  TRAINING,
} from "../flags.js";
import { describeBuild } from "../summaries.js";

export const buildCommand: CommandSpec<BuildSummary> = {
  usage: "build [CORPUS...]",
  description: "The main job: raw text to a segmenter, a morph n-gram model and a lexicon.",
  example: "morphlm build corpus.txt --lang fi -o out",
  output: { name: "DIR", description: "the folder to write", required: true },
  flags: [
    ["--config <FILE>", "settings from a JSON file or a preset; flags win over it"],
    [MARKER[0], MARKER[1].replace("a build folder's own", "the target's")],
    TEST,
    ...PROFILE,
    SPLIT_PUNCTUATION,
    ...READING,
    ["--segmenter <MODEL>", "use this segmenter or tokenizer instead of training one"],
    ...TRAINING,
    ...MODEL,
    ["--dev <TEXT>", "held-out raw text to tune the discounts on"],
    ["--binary", "also write the model as lm.bin, KenLM's probing file, which loads at once"],
    ...LEXICON,
    [
      "--tag-pronunciations",
      "with --dictionary: make each common pronunciation of a morph a unit of its own",
    ],
    ...MACHINE,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/build.js")).build(files, output, options),
  summary: (result, { output }) => describeBuild(result, output),
};
