/** Which tags are a recognizer's, in each format. In any other, `6(1)` and `bug#12` are text. */

import { type Diagnostic, note, type Place } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { ALL_TAGS, type Joining, roleOf, type Tags } from "../../morphs/markers/roles.js";
import type { OutputFormat } from "./lines.js";
import type { NbestFormat, WrittenFormat } from "./nbest-lines.js";

const LIKE_A_TAG = /^(<sil>|<eps>)$|\p{L}(\([2-9]\)|#[2-9])$/u;

/** `model` is what a build folder shows of its own units and its recognizer. */
export function tagsOfFormat(
  format: Exclude<OutputFormat, "nbest"> | NbestFormat | WrittenFormat,
  model: Partial<Tags> = {},
): Tags {
  const isText = ["text", "moses", "jsonl", "tsv"].includes(format);
  return {
    silences: !isText || model.silences === true,
    variantNumbers: format === "pocketsphinx" || format === "ctm" || model.variantNumbers === true,
    pronunciations: model.pronunciations ?? !isText,
  };
}

/** A note on the first of `tokens` that stays as text, and looks like a tag. */
export function keptTagNote(
  tokens: string[],
  { style, tags = ALL_TAGS }: Joining,
  place: Place,
): Diagnostic | undefined {
  const kept = tokens.find(
    (token) =>
      /[)>\d]/.test(token[token.length - 1]) &&
      LIKE_A_TAG.test(token) &&
      roleOf(token, { style, tags }).morph !== roleOf(token, { style }).morph,
  );
  if (kept === undefined) return undefined;
  return note(
    "format-doubt",
    `${place.file ? `${place.file}:${place.line}: ` : ""}${quote(kept)} is kept as text`,
    "If it has a recognizer's tag, name that recognizer's format, or the build folder",
    place,
  );
}
