/** Reads the transcripts that have times, CTM and STM, by recording and channel. */
import type { Control } from "../../base/control.js";
import { type Place, note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { entryOf } from "../../base/math/arrays.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { parseCtm } from "./ctm.js";
import { isScore } from "./lines.js";
import { type Item, itemsOfToken, parseNotation } from "./notation.js";

/** A word of a CTM, or a segment of an STM. */
export interface TimeSpan {
  start: number;
  end: number;
  items: Item[];
  /** Whether what is heard here goes unscored. */
  isIgnored?: boolean;
}

/** The spans of each channel of each recording. */
export type Recordings = Map<string, Map<string, TimeSpan[]>>;

export interface TimedReader {
  add(text: string, place: Place): void;
  /** Each channel comes in order of time. */
  finish(): Recordings;
}

export function inOrderOfTime(spans: TimeSpan[]): TimeSpan[] {
  return spans.sort((a, b) => a.start - b.start);
}

class RecordingsReader {
  private readonly recordings: Recordings = new Map();

  protected store(id: string, channel: string, span: TimeSpan): void {
    const channels = entryOf(this.recordings, id, () => new Map());
    entryOf(channels, channel, () => []).push(span);
  }

  finish(): Recordings {
    for (const channels of this.recordings.values()) channels.forEach(inOrderOfTime);
    return this.recordings;
  }
}

export function isStmRow([, , , start, end]: string[]): boolean {
  return isScore(start) && isScore(end) && Number(start) <= Number(end);
}

/** `recording channel speaker start end [<labels>] words` */
export class StmReader extends RecordingsReader implements TimedReader {
  add(text: string, place: Place): void {
    const fields = splitAtSpaces(text);
    if (!isStmRow(fields)) {
      throw inputError(
        "malformed-line",
        `${quote(text)} is not an STM segment`,
        'Write "recording channel speaker start end words", with times such as 1.25 and the end after the start',
        place,
      );
    }
    const [id, channel, , start, end] = fields;
    const words = withoutLabels(fields.slice(5));
    const isIgnored = words.some((word) => /^ignore_time_segment_in_scoring$/i.test(word));
    const items = isIgnored ? [] : parseNotation(words, place);
    this.store(id, channel, { start: Number(start), end: Number(end), items, isIgnored });
  }
}

/** Labels are `<o,f0,male>`, perhaps with spaces after the commas. `<unk>` in their place is a word. */
function withoutLabels(fields: string[]): string[] {
  if (!fields[0]?.startsWith("<") || /^<unk>$/i.test(fields[0])) return fields;
  const last = fields.findIndex((field) => !field.endsWith(","));
  return fields[last]?.endsWith(">") ? fields.slice(last + 1) : fields;
}

const ALTERNATIVE_MARK = /^<alt(_begin|_end)?>$/i;
const NO_CONFIDENCE = /^(<?NA>?|-|\*|nan|-?inf)$/i;

/** In a CTM, alternatives are the rows between `<ALT_BEGIN>`, `<ALT>` and `<ALT_END>`. */
export function isAlternativeMark([, , , , token]: string[]): boolean {
  return ALTERNATIVE_MARK.test(token ?? "");
}

export class CtmReader extends RecordingsReader implements TimedReader {
  private open?: { id: string; channel: string; place: Place; span: TimeSpan; alternatives: Item[][] };
  private hasNoted = false;

  constructor(private readonly control: Control) {
    super();
  }

  add(text: string, place: Place): void {
    const fields = text.includes("<") ? splitAtSpaces(text) : [];
    if (isAlternativeMark(fields)) return this.addMark(fields, place);
    const { id, channel, token, confidence = "-", ...row } = parseCtm(text, place);
    if (!this.hasNoted && !isScore(confidence) && !NO_CONFIDENCE.test(confidence)) {
      this.hasNoted = true;
      this.control.onNote?.(
        note(
          "column-doubt",
          `${place.file}:${place.line}: ${quote(confidence)} stands where a CTM has the confidence, and is not scored`,
          "A row holds one word",
          place,
        ),
      );
    }
    const start = Number(row.start);
    const end = start + Number(row.duration);
    if (!this.open) return this.store(id, channel, { start, end, items: itemsOfToken(token) });
    const { span, alternatives } = this.open;
    if (id !== this.open.id || channel !== this.open.channel) throw this.unclosed();
    alternatives.at(-1)!.push(...itemsOfToken(token));
    [span.start, span.end] = [Math.min(span.start, start), Math.max(span.end, end)];
  }

  override finish(): Recordings {
    if (this.open) throw this.unclosed();
    return super.finish();
  }

  private addMark([id, channel, , , token]: string[], place: Place): void {
    const mark = token.toUpperCase();
    if (mark === "<ALT_BEGIN>") {
      if (this.open) throw this.unclosed();
      const alternatives: Item[][] = [[]];
      const span = { start: Infinity, end: -Infinity, items: [{ alternatives }] };
      this.open = { id, channel, place, span, alternatives };
    } else if (!this.open)
      throw inputError("malformed-line", `${mark} has no <ALT_BEGIN>`, "Add that row", place);
    else if (mark === "<ALT>") this.open.alternatives.push([]);
    else {
      if (this.open.span.start < Infinity) this.store(this.open.id, this.open.channel, this.open.span);
      this.open = undefined;
    }
  }

  private unclosed(): Error {
    return inputError(
      "malformed-line",
      "<ALT_BEGIN> has no <ALT_END>",
      "Keep the rows of the alternatives together, and end them with that row",
      this.open!.place,
    );
  }
}
