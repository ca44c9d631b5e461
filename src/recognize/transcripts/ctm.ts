import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { isScore } from "./lines.js";

/** `utterance channel start duration token [confidence ...]`. Numbers stay text, which keeps their precision. */
export interface CtmRow {
  id: string;
  channel: string;
  start: string;
  duration: string;
  token: string;
  confidence?: string;
  /** Such as the word's type and its speaker. */
  more: string[];
  /** A tab if tabs alone separate the fields, and else a space. */
  separator: string;
}

export function isCtmRow([, , start, duration, token]: string[]): boolean {
  return token !== undefined && isScore(start) && isScore(duration) && Number(duration) >= 0;
}

export function parseCtm(text: string, place: Place): CtmRow {
  const fields = splitAtSpaces(text);
  const [id, channel, start, duration, token, confidence] = fields;
  const separator = text.includes("\t") && !text.trim().includes(" ") ? "\t" : " ";
  if (isCtmRow(fields))
    return { id, channel, start, duration, token, confidence, more: fields.slice(6), separator };
  throw inputError(
    "malformed-line",
    `${quote(text)} is not a CTM row`,
    'Write "utterance channel start duration token [confidence]", with spaces between and times such as 1.25',
    place,
  );
}

/** A row holds one word, so the parts of a text such as `50 000` share its time. */
export function sharesOfTime(
  text: string,
  start: number,
  duration: number,
): [string, start: number, duration: number][] {
  return text
    .split(" ")
    .map((part, at, { length }) => [part, start + (at * duration) / length, duration / length]);
}
