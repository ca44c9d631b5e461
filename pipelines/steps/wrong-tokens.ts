/** Notices a text that is not in the units of the model that is to score it. */
import type { NoteCode } from "../../src/base/codes.js";
import { type Diagnostic, note } from "../../src/base/diagnostics.js";
import { quote } from "../../src/base/errors.js";
import { detectMarker } from "../../src/morphs/markers/mark.js";
import type { Marker } from "../../src/morphs/markers/styles.js";

const SAMPLED_TOKENS = 2000;
const WORRYING_UNKNOWN_SHARE = 0.2;

/** What is wrong with the text, if its start shows that. `marker` is the style of the model's `units`. */
export function mismatchOf(
  file: string,
  marker: Marker | undefined,
  units: Pick<Set<string>, "has">,
  sentences: Iterable<string[]>,
): Diagnostic | undefined {
  const found = (code: NoteCode, cause: string, remedy: string): Diagnostic =>
    note(code, `${file} ${cause}`, remedy, { file });
  const tokens: string[] = [];
  for (const sentence of sentences)
    if (tokens.push(...sentence.slice(0, SAMPLED_TOKENS)) >= SAMPLED_TOKENS) break;
  const unknown = tokens.filter((token) => !units.has(token));
  const shown = detectMarker(tokens);
  const isStrange = unknown.length > WORRYING_UNKNOWN_SHARE * tokens.length;
  if (marker && !shown && (marker === "w" || isStrange))
    return found(
      "looks-unsegmented",
      "looks like raw text, and the model is of segmented tokens",
      'Run "morphlm segment" on it first, or give the build folder',
    );
  if (shown && shown !== marker && (isStrange || marker === "w"))
    return found(
      "marker-doubt",
      `is segmented with 'marker' ${shown}, and the model ${marker ? `with ${marker}` : "has no such marks"}`,
      "Segment it as the model's text was",
    );
  const wouldBeKnown = unknown.filter((token) =>
    units.has(token.toLowerCase().replace(/^\p{P}+|\p{P}+$/gu, "")),
  );
  if (wouldBeKnown.length > (WORRYING_UNKNOWN_SHARE / 4) * tokens.length)
    return found(
      "looks-unsegmented",
      "looks like raw text: the model lacks its capitals or punctuation",
      'Run "morphlm normalize" or "morphlm segment" on it first',
    );
  return isStrange
    ? found(
        "unknown-tokens",
        `is strange to the model, which lacks ${unknown.length} of its first ${tokens.length} tokens, such as ${quote(unknown[0])}`,
        "Check that both are of one language and one segmenter",
      )
    : undefined;
}
