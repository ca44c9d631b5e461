import { usageError } from "../../src/base/errors.js";
import { isSubtitles } from "../../src/recognize/transcripts/write.js";
import { withoutCompression } from "../../src/system/io/compressed-name.js";
import type { Sink } from "../../src/system/io/output.js";

/** As the flags say, or else as the output's ending shows. */
export function hypothesisFormat<Format extends string>(
  output: Sink,
  { format, nbest }: { format?: Format; nbest?: number },
  formats: readonly Format[],
): Format {
  if (format && format !== "nbest" && (nbest ?? 1) > 1)
    throw usageError(
      "conflicting-options",
      `'format' ${format} has room for one text, not 'nbest' ${nbest}`,
      "Give 'format' nbest",
    );
  if (format) return format;
  const chosen = (nbest ? "nbest" : (formatOfEnding(output, formats) ?? "kaldi")) as Format;
  if (!isSubtitles(chosen) && formatOfEnding(output, ["srt", "vtt"]))
    throw usageError(
      "unsupported",
      `${output as string} is named as subtitles, which ${nbest ? "have no room for 'nbest'" : "this command does not write"}`,
      "Give 'format' ctm, and give that to \"morphlm restore\"",
    );
  return chosen;
}

export function formatOfEnding<Format extends string>(
  output: Sink,
  formats: readonly Format[],
): Format | undefined {
  const name = typeof output === "string" ? withoutCompression(output) : "";
  return formats.find((ending) => (isSubtitles(ending) ? name.toLowerCase() : name).endsWith(`.${ending}`));
}
