/** What `decode` and `rescore` write their results as. */

export const HYPOTHESIS_FORMATS = ["kaldi", "ctm", "nbest"] as const;
export type HypothesisFormat = (typeof HYPOTHESIS_FORMATS)[number];
export const RESCORED_FORMATS = [...HYPOTHESIS_FORMATS, "jsonl"] as const;

/** A line of an n-best list, with the features that `rescore` reads. */
export function mosesLine(
  id: string,
  { text, acoustic, language, score }: { text: string; acoustic: number; language: number; score: number },
): string {
  return `${id} ||| ${text} ||| am= ${acoustic.toFixed(4)} lm= ${language.toFixed(4)} ||| ${score.toFixed(4)}`;
}
