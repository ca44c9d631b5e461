/** An utterance's result as users get it. */
import { type HypothesisFormat, mosesLine } from "../transcripts/write.js";
import { type Calibration, confidenceOf } from "./confidence.js";
import type { Decoded } from "./recognition.js";
import type { TimedWord } from "./stable-text.js";

export interface WordSettings extends Calibration {
  /** In seconds. */
  frameShift: number;
}

/** Times are in seconds. */
export interface Word {
  word: string;
  start: number;
  end: number;
  confidence: number;
}

export function wordOf({ word, start, end, logOdds }: TimedWord, settings: WordSettings): Word {
  const seconds = (frames: number): number => Math.round(frames * settings.frameShift * 1e6) / 1e6;
  return { word, start: seconds(start), end: seconds(end), confidence: confidenceOf(logOdds, settings) };
}

export function linesOfDecoded(
  id: string,
  { texts, words }: Decoded,
  format: HypothesisFormat,
  settings: WordSettings,
): string[] {
  if (format === "kaldi") return [`${id} ${texts[0].text}`.trimEnd()];
  if (format === "nbest") return texts.map((text) => mosesLine(id, text));
  return words
    .map((word) => wordOf(word, settings))
    .map(
      ({ word, start, end, confidence }) =>
        `${id} 1 ${start.toFixed(3)} ${(end - start).toFixed(3)} ${word} ${confidence.toFixed(3)}`,
    );
}
