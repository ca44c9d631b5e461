import type { JoinSummary } from "../../pipelines/join/index.js";
import { count } from "../../src/evaluate/report/wording.js";
import { JOINED_MARKERS } from "../../src/morphs/markers/styles.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, LATTICES, OUTPUT_FORMAT } from "../flags.js";

export const joinCommand: CommandSpec<JoinSummary> = {
  usage: "join [FILE...]",
  description: "Join a recognizer's tokens or lattices into words, keeping its format.",
  example: "morphlm join --marker both --format ctm decoded.ctm",
  output: { name: "FILE", description: "the words" },
  flags: [
    ["--marker <style>", `how words are marked: ${JOINED_MARKERS.join(", ")} (default: as the tokens show)`],
    ["-m, --model <DIR>", "the build folder, for its marker"],
    OUTPUT_FORMAT,
    ["--drop-fragments", "drop words without a vowel, and endings without a stem"],
    ...LATTICES,
    ["--words-out <FILE>", "for Kaldi's lattices: number the words, and write their table here"],
    ENCODING,
  ],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/join/index.js")).join(files, output, options),
  summary: ({ fragmentsDropped }) =>
    fragmentsDropped ? [`Dropped ${count(fragmentsDropped, "fragment")}.`] : [],
};
