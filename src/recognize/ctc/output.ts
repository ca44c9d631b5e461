/** An utterance's result as users get it. */
import { type Calibration, confidenceOf } from "./confidence.js";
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
