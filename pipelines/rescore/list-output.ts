/** Writes reranked lists. */
import { inputError, quote, usageError } from "../../src/base/errors.js";
import { isWritten } from "../../src/recognize/transcripts/nbest-lines.js";
import type { NbestList } from "../../src/recognize/transcripts/nbest.js";
import { type Candidate, ranked, totalScore, type Weights } from "../../src/recognize/transcripts/rescore.js";
import { HYPOTHESIS_FORMATS, mosesLine } from "../../src/recognize/transcripts/write.js";
import { withoutCompression } from "../../src/system/io/compressed-name.js";
import type { Sink } from "../../src/system/io/output.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { hypothesisFormat } from "../steps/hypothesis-format.js";
import type { RescoreSettings } from "./settings.js";

/** Gives the lines of one utterance. What the output cannot hold is refused before any work. */
export function listWriter(
  lists: Map<string, NbestList>,
  output: Sink,
  settings: RescoreSettings,
): (id: string, candidates: Candidate[], weights: Weights) => string[] {
  const format = formatFor([...lists.values()].some(isWritten), output, settings);
  if (format === "ctm")
    throw usageError(
      "unused-option",
      "'format' ctm is for lattices, as lists have no times",
      "Drop it, or give lattices",
    );
  for (const [id, { hypotheses }] of format === "jsonl" ? [] : lists) {
    const texts = format === "nbest" ? [id, ...hypotheses.flatMap(({ tokens }) => tokens)] : [];
    const unfit = splitAtSpaces(id).length > 1 ? id : texts.find((text) => text.includes("|||"));
    if (unfit !== undefined)
      throw inputError(
        "unsupported",
        `${quote(unfit)} would be misread in 'format' ${format}`,
        "Give 'format' jsonl",
      );
  }
  return (id, candidates, weights) =>
    ranked(candidates, weights)
      .slice(0, format === "kaldi" ? 1 : settings.nbest)
      .map((candidate) => {
        const { words, base: acoustic, language } = candidate;
        if (format === "kaldi") return [id, ...words].join(" ");
        const hypothesis = {
          text: words.join(" "),
          score: totalScore(candidate, weights),
          acoustic,
          language,
        };
        return format === "nbest" ? mosesLine(id, hypothesis) : JSON.stringify({ id, ...hypothesis });
      });
}

/** A file's ending chooses only for lists of written text, so that older calls write what they wrote. */
function formatFor(
  areWritten: boolean,
  output: Sink,
  { format, nbest }: RescoreSettings,
): NonNullable<RescoreSettings["format"]> {
  const name = typeof output === "string" ? withoutCompression(output) : "";
  if (format === "jsonl" || (format === undefined && areWritten && name.endsWith(".jsonl"))) return "jsonl";
  return hypothesisFormat(areWritten ? output : "-", { format, nbest }, HYPOTHESIS_FORMATS);
}
