import type { CommonOptions } from "../src/base/control.js";
import { Decoder } from "../src/recognize/ctc/decoder.js";
import { type Logits, logitValues } from "../src/recognize/ctc/tensor.js";
import type { Source } from "../src/system/io/source.js";
import type { EncodingOptions, LabelOptions, MarkerOptions, Numeric } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { DECODER_SETTINGS, type Labels, openDecoder, searchSettings } from "./steps/open-decoder.js";
import { validatePaths } from "./steps/validate-paths.js";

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

export async function loadDecoder(model: Source, options: LoadDecoderOptions): Promise<LoadedDecoder> {
  const settings = parseOptions(DECODER_SETTINGS, options);
  await validatePaths({ reads: model }, settings);
  const opened = await openDecoder(model, settings);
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
