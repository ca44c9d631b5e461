import type { JoinSummary } from "../../pipelines/join.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, MARKER } from "../flags.js";

export const joinCommand: CommandSpec<JoinSummary> = {
  usage: "join [FILE...]",
  description: "Join a recognizer's tokens into words.",
  example: 'echo "talo+ +ssa on" | morphlm join --marker both',
  output: { name: "FILE", description: "the words" },
  flags: [MARKER, ["--format <name>", "text or kaldi (default: text)"], ENCODING],
  run: async ({ files, output, options }) =>
    (await import("../../pipelines/join.js")).join(files, output, options),
  summary: () => [],
};
