import { DEFAULT_CONFUSIONS, DEFAULT_VOCABULARY_SIZE } from "../../pipelines/settings/defaults.js";
import type { SystemScore, WerSummary } from "../../pipelines/wer/index.js";
import { count, percent, spaced } from "../../src/evaluate/report/wording.js";
import { REFERENCE_FORMATS, SCORED_FORMATS } from "../../src/recognize/transcripts/transcript-format.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, SCORING } from "../flags.js";
import { row } from "../summaries.js";

export const werCommand: CommandSpec<WerSummary> = {
  usage: "wer <REF> [HYP]",
  description: "Word and letter error rates of a recognizer's joined output.",
  example: "morphlm wer ref.txt hyp.txt --format kaldi --lang fi --alignments -",
  flags: [
    [
      "--format <name>",
      `of the output: ${SCORED_FORMATS.join(", ")} (default: text, or as its header shows)`,
    ],
    ["--field <name>", "the key or column of the output's text (default: pred_text, text, sentence...)"],
    ["--ref-field <name>", "the same for the reference"],
    ["--ref-format <name>", `of the reference: ${REFERENCE_FORMATS.join(", ")} (default: as its lines show)`],
    ...SCORING,
    ["--no-spaces", "leave the spaces between words out of the letter error rate"],
    ["--sclite-costs", "align as sclite does (default: only for STM, alternatives and optional words)"],
    ["--bleu", "also give corpus BLEU and chrF, as sacreBLEU does"],
    ["--confusions <count>", `how many of the commonest errors to list (default: ${DEFAULT_CONFUSIONS})`],
    ["--forgive-compounds", "count words as right if they were only split or joined"],
    ["--terms <FILE>", "terms as for decode --boost, to count how many were found"],
    ["--written", "also give the rates for capitals and punctuation"],
    ["--versus <HYP>", "a second system's output, to test the difference"],
    ["--alignments <FILE>", "write each utterance's alignment, or - to print them"],
    ["--vocab <FILE>", "a word model's word list, for the rates in and out of it"],
    ["--train <TEXT>", "the training text, for the rates of unseen words and by frequency"],
    [
      "--vocab-size <count>",
      `how many words are in the vocabulary (default: the list, or ${DEFAULT_VOCABULARY_SIZE} of the text)`,
    ],
    ENCODING,
  ],
  run: async ({ args: [reference, hypothesis = "-"], options }) =>
    (await import("../../pipelines/wer/index.js")).wer(reference, hypothesis, options),
  summary({ versus, ...first }) {
    if (!versus) return describe(first);
    const interval = `95% interval ${versus.interval.map(percent).join(" to ")}`;
    return [
      ...describe(first),
      "",
      ...describe(versus),
      "",
      row("Difference", percent(versus.difference), interval, `Wilcoxon p = ${versus.p.toPrecision(2)}`),
    ];
  },
  answers: true,
};

function describe(score: SystemScore): string[] {
  const { substitutions, deletions, insertions, groups = [], bands = [], missing } = score;
  return [
    row(
      "WER",
      `${percent(score.wer)} of ${count(score.words, "word")}`,
      `${substitutions} substituted`,
      `${deletions} deleted`,
      `${insertions} inserted`,
      missing.length > 0 && `${count(missing.length, "utterance")} missing`,
      score.costs === "sclite" && "aligned with sclite's costs",
    ),
    row("LER", `${percent(score.ler)} of ${count(score.letters, "letter")}`),
    ...(score.bleu === undefined
      ? []
      : [row("BLEU", score.bleu.toFixed(2)), row("chrF", score.chrf!.toFixed(2))]),
    ...[...groups, ...bands].map(({ name, words, wer, ler }) =>
      row(`  ${spaced(name).padEnd(18)}`, count(words, "word"), `WER ${percent(wer)}`, `LER ${percent(ler)}`),
    ),
    ...describeMistakes(score),
  ];
}

function describeMistakes({ confusions, compounds, terms, written }: SystemScore): string[] {
  const { split, joined } = compounds;
  return [
    ...(split + joined > 0 ? [row("Compounds", `${split} split`, `${joined} joined`)] : []),
    ...(terms
      ? [
          row(
            "Terms",
            `${terms.found} of ${terms.occurrences} found`,
            count(terms.falseAlarms, "false alarm"),
          ),
        ]
      : []),
    ...Object.entries(written ?? {}).map(([kind, { inReference, precision, recall, f1 }]) =>
      row(
        `  ${spaced(kind).padEnd(18)}`,
        `${count(inReference)} in the reference`,
        ...(inReference > 0
          ? [`precision ${percent(precision)}`, `recall ${percent(recall)}`, `F1 ${percent(f1)}`]
          : []),
      ),
    ),
    // One error says nothing of a habit, so those are listed only for one who asks for more.
    ...confusions
      .filter(({ count }) => count > 1 || confusions.length > DEFAULT_CONFUSIONS)
      .map(({ reference, hypothesis, count }, at) =>
        row(
          at === 0 ? "Commonest" : "",
          `${count} × ${reference || "(nothing)"} → ${hypothesis || "(nothing)"}`,
        ),
      ),
  ];
}
