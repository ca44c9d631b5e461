/** The lines that an utterance's result is written as. */
import type { Decoded } from "./decoder.js";

export const DECODED_FORMATS = ["kaldi", "ctm", "nbest"] as const;

/** `frameShift` is in seconds. */
export function linesOfDecoded(
  id: string,
  { texts, words }: Decoded,
  format: (typeof DECODED_FORMATS)[number],
  frameShift: number,
): string[] {
  if (format === "kaldi") return [`${id} ${texts[0].text}`.trimEnd()];
  if (format === "nbest")
    return texts.map(
      ({ text, acoustic, language, score }) =>
        `${id} ||| ${text} ||| am= ${acoustic.toFixed(4)} lm= ${language.toFixed(4)} ||| ${score.toFixed(4)}`,
    );
  const seconds = (frames: number): string => (frames * frameShift).toFixed(3);
  return words.map(
    ({ word, start, end, confidence }) =>
      `${id} 1 ${seconds(start)} ${seconds(end - start)} ${word} ${confidence.toFixed(3)}`,
  );
}
