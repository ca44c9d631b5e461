/** The lines that an utterance's result is written as. */
import { type HypothesisFormat, mosesLine } from "../transcripts/write.js";
import type { Decoded } from "./decoder.js";

/** `frameShift` is in seconds. */
export function linesOfDecoded(
  id: string,
  { texts, words }: Decoded,
  format: HypothesisFormat,
  frameShift: number,
): string[] {
  if (format === "kaldi") return [`${id} ${texts[0].text}`.trimEnd()];
  if (format === "nbest") return texts.map((text) => mosesLine(id, text));
  const seconds = (frames: number): string => (frames * frameShift).toFixed(3);
  return words.map(
    ({ word, start, end, confidence }) =>
      `${id} 1 ${seconds(start)} ${seconds(end - start)} ${word} ${confidence.toFixed(3)}`,
  );
}
