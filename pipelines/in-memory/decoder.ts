import { z } from "zod";
import type { CommonOptions } from "../../src/base/control.js";
import type { LanguageModel } from "../../src/lm/model/language-model.js";
import { type DecodeSettings, Decoder } from "../../src/recognize/ctc/decoder.js";
import type { DecoderPlan } from "../../src/recognize/ctc/plan.js";
import { type Logits, logitValues } from "../../src/recognize/ctc/tensor.js";
import { decodingSettings } from "../settings/decoding.js";
import { DECODING_DEFAULTS } from "../settings/defaults.js";
import type { EncodingOptions, LabelOptions, MarkerOptions, Numeric } from "../settings/options.js";
import type { Settings } from "../settings/parse.js";
import { path } from "../settings/values.js";

export interface LoadDecoderOptions extends CommonOptions, MarkerOptions, LabelOptions, EncodingOptions {
  /** The CTC model's labels: a file such as `vocab.json`, or what one holds. There is no default. */
  labels: Labels;
  /** The weight of the language model's natural logarithm. Default: 0.5. */
  lmWeight?: Numeric;
  /** Taken from the score for each word, in natural logarithms. Default: -1. */
  insertionPenalty?: Numeric;
  /** How many hypotheses to keep. Default: 16. */
  beam?: Numeric;
  /** The most texts for an utterance. Default: 1. */
  nbest?: Numeric;
  /** Words or phrases to favour, as a file or a list. Default: none. */
  boost?: string | string[];
  /** What each of those adds to the score, in natural logarithms. Default: 6. */
  boostWeight?: Numeric;
  /** The seconds from one frame to the next. Default: 0.02. */
  frameShift?: Numeric;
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

/** A file, or what one would hold. */
export type Labels = string | readonly string[] | Record<string, unknown>;

export const DECODER_SETTINGS = {
  ...decodingSettings,
  labels: z.custom<Labels>(
    (value) => Boolean(value) && ["string", "object"].includes(typeof value),
    "expected the CTC model's labels, such as its vocab.json",
  ),
  boost: z.union([path, z.array(z.string())], "expected a file or a list of words").optional(),
};
export type DecodingSettings = Settings<typeof DECODER_SETTINGS>;

export interface OpenDecoder {
  model: LanguageModel;
  /** For arrays of this many labels. */
  planFor(width?: number): DecoderPlan;
}

export function searchSettings({
  beam,
  lmWeight,
  insertionPenalty,
  nbest = 1,
}: Settings<typeof decodingSettings>): DecodeSettings {
  return {
    beam,
    nbest,
    keepsAlternatives: true,
    lmWeight: lmWeight ?? DECODING_DEFAULTS.lmWeight,
    insertionPenalty: insertionPenalty ?? DECODING_DEFAULTS.insertionPenalty,
  };
}

export function decoderInMemory(opened: OpenDecoder, settings: DecodingSettings): LoadedDecoder {
  const usual = opened.planFor();
  const usualWidth = usual.alphabet.labelOf.length;
  const decoders = new Map([[usualWidth, new Decoder(opened.model, usual)]]);
  return {
    decode(logits): Transcript {
      const { values, width = usualWidth } = logitValues(logits);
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
