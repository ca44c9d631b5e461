/** Tells the format of a transcript from its lines. */
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { looksLikeId } from "../../text/utterance-id.js";
import { isCtmRow } from "./ctm.js";
import { isScore, isTranscriptComment, trailingId } from "./lines.js";
import { isAlternativeMark, isStmRow } from "./recordings.js";

export const REFERENCE_FORMATS = ["text", "kaldi", "trn", "ctm", "stm"] as const;
export type ReferenceFormat = (typeof REFERENCE_FORMATS)[number];

const SAMPLE_LINES = 1000;

/** What the recognizer's output tells of its reference. */
export interface FormatHints {
  ids?: { has(id: string): boolean };
  hasTimes?: boolean;
}

/**
 * The format with ids that most lines have, so that a damaged line is refused and does not change how the rest
 * are read. Any line can be Kaldi text.
 */
export function formatWithIds(lines: string[], hints: FormatHints = {}): Exclude<ReferenceFormat, "text"> {
  const sample = sampleOf(lines);
  const rows = sample.map(splitAtSpaces);
  const timed = timedFormat(rows, hints.hasTimes === true || lines.some(isTranscriptComment));
  if (timed) return timed;
  const trailing = sample.flatMap((text) => trailingId(text)?.id ?? []);
  // Kaldi text may end in words in parentheses.
  const known = (ids: string[]): number => ids.filter((id) => hints.ids?.has(id)).length;
  const isTrn = 2 * trailing.length >= sample.length && known(trailing) >= known(rows.map(([id]) => id));
  return isTrn ? "trn" : "kaldi";
}

function timedFormat(rows: string[][], isLikely: boolean): "ctm" | "stm" | undefined {
  // A time with a decimal comma counts, so that its line is refused for what it is.
  const mended = rows.map((fields) =>
    fields.slice(0, 7).map((field) => field.replace(/(?<=\d),(?=\d)/, ".")),
  );
  const ctm = mended.filter((fields) => isCtmRow(fields) || isAlternativeMark(fields));
  const stm = mended.filter(isStmRow);
  // A speaker may be a number, and so may a word, but only a time has a decimal point.
  const isStm =
    stm.length === ctm.length ? !ctm.some((fields) => fields[2].includes(".")) : stm.length > ctm.length;
  const [fitting, timesAt] = isStm ? [stm, 3] : [ctm, 2];
  if (fitting.length === 0 || 2 * fitting.length < rows.length) return undefined;
  // Kaldi text of spoken digits has the same shape, but no fractions and no id twice.
  const hasFractions = fitting.some((fields) => (fields[timesAt] + fields[timesAt + 1]).includes("."));
  const repeatsIds = new Set(fitting.map(([id]) => id)).size < fitting.length;
  const hasWords = fitting.some((fields) => !fields.slice(timesAt + 2).every(isScore));
  const hasSpeakers =
    isStm && rows.every((fields) => isStmRow(fields) && /^[AB012]$/.test(fields[1]) && !isScore(fields[2]));
  if (!hasFractions && !repeatsIds && !((isLikely || hasSpeakers) && hasWords)) return undefined;
  return isStm ? "stm" : "ctm";
}

/** The format that lines which are to be read as plain text seem to have. */
export function apparentFormat(lines: string[]): ReferenceFormat {
  const sample = sampleOf(lines);
  if (sample.length === 0) return "text";
  const format = formatWithIds(lines);
  if (format === "ctm" || format === "stm") return format;
  const ids = sample.map((text) => (format === "trn" ? trailingId(text)?.id : splitAtSpaces(text)[0]) ?? "");
  // One line that starts with a number is no sign.
  const isId = (id: string): boolean => looksLikeId(id) && (ids.length > 1 || !isScore(id));
  return 10 * new Set(ids.filter(isId)).size >= 9 * ids.length ? format : "text";
}

function sampleOf(lines: string[]): string[] {
  const sample: string[] = [];
  for (const text of lines)
    if (text && !isTranscriptComment(text) && sample.push(text) === SAMPLE_LINES) break;
  return sample;
}

/** Read as plain text, a CTM loses its marks and joins nothing, and an id may become a part of a word. `idsStayApart` says that none did. */
export function plainJoinNote(lines: string[], idsStayApart: boolean): Diagnostic | undefined {
  const format = lines[0]?.includes(" ||| ") ? "nbest" : apparentFormat(lines);
  // A marked token such as "19#" is no id.
  const hasIds = format === "kaldi" && !lines.some((text) => /^▁|^\S*(#|\+|@@)(\s|$)/.test(text));
  if (format === "text" || format === "stm" || (format === "kaldi" && (idsStayApart || !hasIds)))
    return undefined;
  return note(
    "format-doubt",
    `The lines were joined as plain text, but look like 'format' ${format}`,
    "'format' text drops this note",
  );
}
