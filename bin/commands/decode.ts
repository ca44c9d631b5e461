import type { DecodeOptions, DecodeSummary } from "../../pipelines/decode/index.js";
import { DECODING_DEFAULTS as defaults } from "../../pipelines/settings/defaults.js";
import { count, percent } from "../../src/evaluate/report/wording.js";
import { DECODED_FORMATS } from "../../src/recognize/transcripts/write.js";
import type { CommandSpec } from "../command.js";
import { ENCODING, LABEL_FLAGS, NO_DIGITS, SCORING, THREADS, TOKENS_MARKER } from "../flags.js";
import { row } from "../summaries.js";

export const decodeCommand: CommandSpec<DecodeSummary> = {
  usage: "decode <DIR> [LOGITS...]",
  description:
    "Turn a CTC model's output (.npy or .npz files, or folders of them) into words, with a build folder or a model file.",
  example: "morphlm decode out logits/ --labels vocab.json -o text",
  output: { name: "FILE", description: "the words of each utterance, with its file's name for an id" },
  flags: [
    ["--labels <FILE>", "the CTC model's labels: vocab.json, tokens.txt, dict.ltr.txt or a list", true],
    ...LABEL_FLAGS,
    ["--lm-weight <number>", `the weight of the model's natural logarithm (default: ${defaults.lmWeight})`],
    [
      "--insertion-penalty <number>",
      `taken from the score for each word (default: ${defaults.insertionPenalty})`,
    ],
    ["--ref <FILE>", "references with ids, to tune the weights, beam and confidences that are not given"],
    ["--beam <number>", `how many hypotheses to keep (default: ${defaults.beam})`],
    [
      "--format <name>",
      `${DECODED_FORMATS.join(", ")} (default: nbest with --nbest, else as the output's ending shows, or kaldi)`,
    ],
    ["--written", "give the words capitals, punctuation and digits, by a folder from build --written"],
    NO_DIGITS,
    ["--nbest <number>", `the most texts for an utterance (default: ${defaults.nbest} with --format nbest)`],
    ["--frame-shift <seconds>", `for the times of words (default: ${defaults.frameShift})`],
    [
      "--confidence-temperature <number>",
      `divides a word's log odds (default: ${defaults.confidenceTemperature})`,
    ],
    ["--confidence-bias <number>", `is then added to them (default: ${defaults.confidenceBias})`],
    ["--lengths <FILE>", "for a padded batch, an .npy array of each utterance's frames"],
    ["--boost <FILE>", "words or phrases to favour, one on each line; Gofore* stands for all its forms"],
    ["--inflect", "favour the inflected forms of each of those too"],
    [
      "--boost-weight <number>",
      "what each of those adds to the score (default: 8, and down to 3 in a long list)",
    ],
    TOKENS_MARKER,
    ...SCORING,
    ENCODING,
    THREADS,
  ],
  run: async ({ args: [model], files, output, options }) =>
    (await import("../../pipelines/decode/index.js")).decode(
      model,
      files,
      output,
      options as unknown as DecodeOptions,
    ),
  summary: ({ utterances, frames, words, lmWeight, insertionPenalty, beam, wer, ...fitted }) => [
    row(
      "Decoded",
      count(utterances, "utterance"),
      count(frames, "frame"),
      count(words, "word"),
      `with --lm-weight ${lmWeight} --insertion-penalty ${insertionPenalty} --beam ${beam}`,
    ),
    ...(wer === undefined
      ? []
      : [
          row("WER", percent(wer)),
          row(
            "Confidences",
            `fit best with --confidence-temperature ${fitted.confidenceTemperature} --confidence-bias ${fitted.confidenceBias}`,
          ),
        ]),
  ],
};
