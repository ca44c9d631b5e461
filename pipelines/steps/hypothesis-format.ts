import { usageError } from "../../src/base/errors.js";
import { HYPOTHESIS_FORMATS, type HypothesisFormat } from "../../src/recognize/transcripts/write.js";
import { withoutCompression } from "../../src/system/io/compressed-name.js";
import type { Sink } from "../../src/system/io/output.js";

/** As the flags say, or else as the output's ending shows. */
export function hypothesisFormat(
  output: Sink,
  { format, nbest }: { format?: HypothesisFormat; nbest?: number },
): HypothesisFormat {
  if (format && format !== "nbest" && (nbest ?? 1) > 1)
    throw usageError(
      "conflicting-options",
      `'format' ${format} has room for one text, not 'nbest' ${nbest}`,
      "Give 'format' nbest",
    );
  const name = typeof output === "string" ? withoutCompression(output) : "";
  if (format === undefined && /\.(srt|vtt)$/i.test(name))
    throw usageError(
      "unsupported",
      `${name} is named as subtitles, which this command does not write`,
      "For words with their times, give 'format' ctm",
    );
  const named = HYPOTHESIS_FORMATS.find((ending) => name.endsWith(`.${ending}`));
  return format ?? (nbest ? "nbest" : (named ?? "kaldi"));
}
