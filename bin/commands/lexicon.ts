import type { LexiconSummary } from "../../pipelines/steps/lexicon-maker.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, LEXICON, MARKER, PROFILE } from "../flags.js";
import { describeLexicon } from "../summaries.js";

export const lexiconCommand: CommandSpec<LexiconSummary> = {
  usage: "lexicon [LM]",
  description: "Write a pronunciation for every unit of an ARPA model or a build folder.",
  example: "morphlm lexicon lm.arpa --lang fi -o lexicon.txt",
  output: { name: "FILE", description: "the lexicon" },
  flags: [...PROFILE, MARKER, ...LEXICON, ENCODING],
  run: async ({ args: [lm = "-"], output, options }) =>
    (await import("../../pipelines/lexicon.js")).lexicon(lm, output, options),
  summary: (result) => [describeLexicon(result)],
};
