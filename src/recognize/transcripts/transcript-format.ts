/** Tells the format of a transcript from its lines. */
import { type Diagnostic, note } from "../../base/diagnostics.js";
import { withoutCompression } from "../../system/io/compressed-name.js";
import { identify, wrongKindError } from "../../text/identify.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { looksLikeId } from "../../text/utterance-id.js";
import { isCtmRow } from "./ctm.js";
import { isScore, isTranscriptComment, OUTPUT_FORMATS, trailingId } from "./lines.js";
import { isAlternativeMark, isStmRow } from "./recordings.js";
import { layoutOfTable, type Side } from "./records.js";

/** These show themselves by their first lines. */
const SIGNED_FORMATS = ["jsonl", "tsv", "csv", "srt", "vtt"] as const;
export type SignedFormat = (typeof SIGNED_FORMATS)[number];

export const REFERENCE_FORMATS = ["text", "kaldi", "trn", "ctm", "stm", ...SIGNED_FORMATS] as const;
export const SCORED_FORMATS = [...OUTPUT_FORMATS, "stm", ...SIGNED_FORMATS] as const;
export type TranscriptFormat = (typeof SCORED_FORMATS)[number];
export type ReferenceFormat = (typeof REFERENCE_FORMATS)[number];

const SAMPLE_LINES = 1000;

/** A file's lines, trimmed, before its format is known. */
export interface TranscriptFile {
  name: string;
  lines: string[];
  /** As they are, with their tabs. */
  written: string[];
}

/** What the recognizer's output tells of its reference. */
export interface FormatHints {
  ids?: { has(id: string): boolean };
  hasTimes?: boolean;
}

export function isSigned(format?: string): format is SignedFormat {
  return SIGNED_FORMATS.includes(format as SignedFormat);
}

/** The format that a sure sign shows: a header, the syntax, or lines that agree with the file's ending. */
export function signedFormat(
  { name, lines, written }: TranscriptFile,
  side: Side,
  field?: string,
): ReferenceFormat | undefined {
  const found = identify(sampleOf(lines).slice(0, 40));
  if (isSigned(found?.format)) return found.format;
  const ending = withoutCompression(name).split(".").at(-1)!.toLowerCase();
  // A stray first line must not turn records or cues into plain text.
  const below = identify(sampleOf(lines).slice(1, 40))?.format;
  if (isSigned(below) && below === ending) return below;
  const layout = layoutOfTable(written, side, field);
  if (layout && (layout.width !== 1 || ending === "tsv" || ending === "csv"))
    return layout.separator === "\t" ? "tsv" : "csv";
  if (found && !found.mayBeList)
    throw wrongKindError({ ...found, remedy: `${found.remedy}, or name the format` }, "a transcript", name);
  const apparent = apparentFormat(lines);
  return apparent === ending ? apparent : undefined;
}

/**
 * The format with ids that most lines have, so that a damaged line is refused and does not change how the rest
 * are read. Any line can be Kaldi text.
 */
export function formatWithIds(lines: string[], hints: FormatHints = {}): "kaldi" | "trn" | "ctm" | "stm" {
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
  // A word in the channel's place is likelier the first of a sentence.
  if (
    !repeatsIds &&
    !isLikely &&
    fitting.some(([, channel]) => /^\p{Ll}{3,}$/u.test(channel) && channel !== "mono")
  )
    return undefined;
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
