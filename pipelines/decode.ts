import { z } from "zod";
import { Decoder } from "../src/decode/decoder.js";
import { withFrames } from "../src/decode/npy.js";
import { linesOfDecoded } from "../src/decode/output.js";
import { ParallelDecoder } from "../src/decode/parallel.js";
import { Tally } from "../src/decode/tally.js";
import { type Logits, valuesOf } from "../src/decode/tensor.js";
import { tuneDecoding } from "../src/decode/tune.js";
import { listUtterances } from "../src/decode/utterances.js";
import type { Weights } from "../src/hypotheses/rescore.js";
import { HYPOTHESIS_FORMATS } from "../src/hypotheses/write.js";
import { usageError } from "../src/io/errors.js";
import { type Sink, inBatches, writeOutput } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { planResources } from "../src/run/resources.js";
import { decodingSettings } from "./settings/decoding.js";
import { DECODING_DEFAULTS } from "./settings/defaults.js";
import { streamingSettings } from "./settings/groups.js";
import { scoringSettings } from "./settings/scoring.js";
import { type Options, settle } from "./settings/settle.js";
import { choice, path } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { hypothesisFormat } from "./steps/hypothesis-format.js";
import { openJudge } from "./steps/nbest-judge.js";
import { type Labels, openDecoder, searchSettings } from "./steps/open-decoder.js";

const LOAD_SETTINGS = {
  ...decodingSettings,
  labels: z.custom<Labels>(
    (value) => Boolean(value) && ["string", "object"].includes(typeof value),
    "expected the CTC model's labels, such as its vocab.json",
  ),
  boost: z.union([path, z.array(z.string())], "expected a file or a list of words").optional(),
};
const SETTINGS = {
  ...LOAD_SETTINGS,
  ...scoringSettings,
  format: choice(HYPOTHESIS_FORMATS).optional(),
  ref: path.optional(),
  threads: streamingSettings.threads,
};
export type DecodeOptions = Options<typeof SETTINGS>;
export type LoadDecoderOptions = Options<typeof LOAD_SETTINGS>;

export interface DecodeSummary extends Weights {
  utterances: number;
  frames: number;
  words: number;
  /** With references only. */
  wer?: number;
}

/** A CTC model's output, as `.npy` files or folders of them, to words. `model` is a build folder or a model file. */
export async function decode(
  model: Source,
  logits: Source | Source[],
  output: Sink,
  options: DecodeOptions,
): Promise<DecodeSummary> {
  const settings = settle(SETTINGS, options);
  if (typeof model === "string" && model.endsWith(".npy"))
    throw usageError(`${model} is no language model`, "Name a build folder or a model file first");
  const format = hypothesisFormat(output, settings);
  if (format === "nbest") settings.nbest ??= DECODING_DEFAULTS.nbest;
  await claimFiles({ reads: [model, logits].flat(), writes: output }, settings);
  const utterances = await listUtterances([logits].flat(), settings);
  const [ids, inputs] = [[...utterances.keys()], [...utterances.values()]];
  if (inputs.length === 0) throw usageError("no input was given", "Name .npy files, or a folder of them");
  const judge = settings.ref === undefined ? undefined : await openJudge(settings.ref, utterances, settings);
  const { width, count } = await withFrames(inputs[0], async (frames) => frames);
  const opened = await openDecoder(model, settings, { width, count, name: inputs[0].name });
  const { threads } = planResources(undefined, settings.threads);
  const decoder = new ParallelDecoder(opened.model, opened.planFor(width), inputs, threads, settings);

  try {
    const search = { ...searchSettings(settings), keepsRivals: format !== "kaldi" };
    const errorsWith = async (weights: Weights): Promise<number> => {
      const tally = new Tally(ids, judge);
      for await (const decoded of decoder.decode(
        { ...search, ...weights, nbest: 1, keepsRivals: false },
        "tuning",
      ))
        tally.add(decoded);
      return tally.errors;
    };
    const { lmWeight, insertionPenalty } = judge ? await tuneDecoding(search, settings, errorsWith) : search;
    const tally = new Tally(ids, judge);
    async function* lines(): AsyncGenerator<string> {
      for await (const decoded of decoder.decode({ ...search, lmWeight, insertionPenalty }, "decoding"))
        yield* inBatches(linesOfDecoded(tally.add(decoded), decoded, format, settings.frameShift));
    }
    await writeOutput(output, lines(), settings.signal);
    const { frames, words, errors, referenceWords } = tally;
    const doubt = tally.doubt();
    if (doubt) settings.onNote?.(doubt);
    return {
      utterances: ids.length,
      frames,
      words,
      lmWeight,
      insertionPenalty,
      ...(judge && { wer: errors / Math.max(referenceWords, 1) }),
    };
  } finally {
    await decoder.close();
  }
}

export interface Transcript {
  text: string;
  /** Times are in seconds. */
  words: { word: string; start: number; end: number; confidence: number }[];
  /** The best first. Scores are natural logarithms. */
  nbest: { text: string; score: number; acoustic: number; language: number }[];
}

/** A language model and a CTC model's labels in memory, for one utterance at a time. */
export interface LoadedDecoder {
  decode(logits: Logits): Transcript;
}

export async function loadDecoder(model: Source, options: LoadDecoderOptions): Promise<LoadedDecoder> {
  const settings = settle(LOAD_SETTINGS, options);
  await claimFiles({ reads: model }, settings);
  const opened = await openDecoder(model, settings);
  const usual = opened.planFor();
  const usualWidth = usual.alphabet.labelOf.length;
  const decoders = new Map([[usualWidth, new Decoder(opened.model, usual)]]);
  return {
    decode(logits): Transcript {
      const { values, width = usualWidth } = valuesOf(logits);
      if (!decoders.has(width)) decoders.set(width, new Decoder(opened.model, opened.planFor(width)));
      const { texts, words } = decoders.get(width)!.decode(values, searchSettings(settings));
      const seconds = (frames: number): number => Number((frames * settings.frameShift).toFixed(6));
      return {
        text: texts[0].text,
        words: words.map((word) => ({ ...word, start: seconds(word.start), end: seconds(word.end) })),
        nbest: texts,
      };
    },
  };
}
