import type { RescoreSummary } from "../../pipelines/rescore/settings.js";
import { LATTICE_DEFAULTS, RESCORING_WEIGHTS } from "../../pipelines/settings/defaults.js";
import { count, percent } from "../../src/evaluate/report/wording.js";
import { SPHINX_WEIGHT } from "../../src/recognize/transcripts/recognizer-weights.js";
import { RESCORED_FORMATS } from "../../src/recognize/transcripts/write.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, LATTICES, LIST_MARKER, SCORING } from "../flags.js";
import { row } from "../summaries.js";

const WEIGHTS = Object.entries(RESCORING_WEIGHTS)
  .map((entry) => entry.join(" "))
  .join(", ");

export const rescoreCommand: CommandSpec<RescoreSummary> = {
  usage: "rescore <LM> [NBEST...]",
  description: "Rerank n-best lists or search lattices with a larger model: a model file or a build folder.",
  example: "morphlm rescore large/ nbest/ --ref dev.text -o best.txt",
  output: { name: "FILE", description: "the best words of each utterance, as Kaldi text" },
  flags: [
    [
      "--lm-weight <number>",
      `the weight of the model's natural logarithm (default for lists: ${WEIGHTS}, or up to 0.2 for text with total scores; for lattices: their own, else ${LATTICE_DEFAULTS.lmWeight}, or ${SPHINX_WEIGHT} for PocketSphinx)`,
    ],
    [
      "--insertion-penalty <number>",
      "taken from the score for each word (default: 0, or for text with total scores, what keeps its length)",
    ],
    ["--ref <FILE>", "references with ids, to tune the weights that are not given"],
    [
      "--format <name>",
      `${RESCORED_FORMATS.join(", ")} (default: nbest with --nbest, else as the output's ending shows, or kaldi)`,
    ],
    [
      "--nbest <count>",
      `write this many hypotheses of each utterance (default with --format nbest or jsonl: all of a list, ${LATTICE_DEFAULTS.nbest} of a lattice)`,
    ],
    ["--list-size <count>", "for text<TAB>score without ids: how many lines each utterance has"],
    ["--consensus", "for lattices: pick each word by its posterior, which CTM then shows"],
    ["--regions <FILE>", "for lattices, with --ref: write each stretch of errors with its blame"],
    ["--first-pass <LM>", "for Kaldi's lattices: the graph's model, to take out of their costs"],
    ...LATTICES,
    [
      "--frame-shift <seconds>",
      `for Kaldi's lattices (default: ${LATTICE_DEFAULTS.frameShift}; chain models have 0.03)`,
    ],
    LIST_MARKER,
    ...SCORING,
    ENCODING,
  ],
  run: async ({ args: [lm], files, output, options }) =>
    (await import("../../pipelines/rescore/index.js")).rescore(lm, files, output, options),
  summary: ({
    utterances,
    changed,
    lmWeight,
    insertionPenalty,
    wer,
    werBefore,
    oracleWer,
    blame = {},
    regions,
  }) => [
    row(
      "Reranked",
      count(utterances, "utterance"),
      `${changed} changed`,
      `with --lm-weight ${lmWeight} --insertion-penalty ${insertionPenalty}`,
    ),
    ...(wer === undefined
      ? []
      : [row("WER", percent(wer), `${percent(werBefore!)} before`, `${percent(oracleWer!)} at best`)]),
    ...describeBlame(Object.values(blame)),
    ...(regions ? describeRegions(regions) : []),
  ],
};

function describeBlame(causes: string[]): string[] {
  const totals = [...new Set(causes)]
    .sort()
    .map((cause) => `${cause} ${causes.filter((other) => other === cause).length}`);
  return totals.length ? [row("To blame", ...totals, "--json names the utterances")] : [];
}

function describeRegions({
  letters,
  letterErrorsOutside,
  ...byBlame
}: NonNullable<RescoreSummary["regions"]>): string[] {
  const errors = (letterErrors: number): string =>
    `${count(letterErrors, "letter error")} (${percent(letterErrors / letters)})`;
  return [
    "Error regions, by what preferred the wrong path:",
    ...Object.entries(byBlame).map(([blame, { regions, letterErrors }]) =>
      row(`  ${blame}`, count(regions, "region"), errors(letterErrors)),
    ),
    row("  missing", errors(letterErrorsOutside), "as no path has the right words"),
    `A better language model could mend the language row, and help with the rows both and acoustic.`,
  ];
}
