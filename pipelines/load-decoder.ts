import { Decoder } from "../src/recognize/ctc/decoder.js";
import { type Logits, logitValues } from "../src/recognize/ctc/tensor.js";
import type { Source } from "../src/system/io/source.js";
import { type Options, parseOptions } from "./settings/parse.js";
import { DECODER_SETTINGS, openDecoder, searchSettings } from "./steps/open-decoder.js";
import { validatePaths } from "./steps/validate-paths.js";

export type LoadDecoderOptions = Options<typeof DECODER_SETTINGS>;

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
