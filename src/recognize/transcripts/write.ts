/** What `decode` and `rescore` write their results as. */

export const HYPOTHESIS_FORMATS = ["kaldi", "ctm", "nbest"] as const;
export type HypothesisFormat = (typeof HYPOTHESIS_FORMATS)[number];
export const RESCORED_FORMATS = [...HYPOTHESIS_FORMATS, "jsonl"] as const;
export const TIMED_FORMATS = ["srt", "vtt", "json", "jsonl"] as const;
export type TimedFormat = (typeof TIMED_FORMATS)[number];
export const DECODED_FORMATS = [...HYPOTHESIS_FORMATS, ...TIMED_FORMATS] as const;
export type DecodedFormat = (typeof DECODED_FORMATS)[number];

export function isSubtitles(format?: string): format is "srt" | "vtt" {
  return format === "srt" || format === "vtt";
}

/** A line of an n-best list, with the features that `rescore` reads. */
export function mosesLine(
  id: string,
  { text, acoustic, language, score }: { text: string; acoustic: number; language: number; score: number },
): string {
  return `${id} ||| ${text} ||| am= ${acoustic.toFixed(4)} lm= ${language.toFixed(4)} ||| ${score.toFixed(4)}`;
}
