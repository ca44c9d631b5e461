/** What a corpus format is. Each has a file here, and a line in `index.ts`. */
import type { Control } from "../../../base/control.js";
import type { Place } from "../../../base/diagnostics.js";
import { inputError } from "../../../base/errors.js";
import { type TextFile, linesOf } from "../../../system/io/lines.js";

export interface RecordOptions {
  field?: string;
  /** Whether a Kaldi line keeps its utterance id. */
  ids?: boolean;
  /** Whether a line break inside a record's text ends a line. Otherwise each text is one line. */
  keepsLineBreaks?: boolean;
  onBadLine?: () => void;
  onNote?: Control["onNote"];
}

/** The texts of consecutive records, and about the line of the first. A text may have line breaks. */
export interface Records {
  texts: string[];
  line: number;
  /** For each text, the line where its record starts, and the one after it if that may be further on than the next. */
  starts: number[];
  ends?: number[];
  /** A table's. */
  separator?: string;
}

export interface Format {
  /** Whether a file that starts with these lines, none of them empty, is surely of this format. */
  fits?(head: string[], options: RecordOptions): boolean;
  read(file: TextFile, options: RecordOptions, head: string[]): AsyncIterable<Records>;
}

export const USUAL_FIELDS = ["text", "sentence", "transcript", "transcription"];

/** Reads a format line by line. `textsOf` adds what a line gives. */
export async function* byLine(
  { name, blocks }: TextFile,
  textsOf: (record: string, texts: string[], place: Required<Place>) => void,
): AsyncGenerator<Records> {
  for await (const block of blocks) {
    const [texts, starts] = [[] as string[], [] as number[]];
    linesOf(block).forEach((record, at) => {
      textsOf(record, texts, { file: name, line: block.line + at });
      while (starts.length < texts.length) starts.push(block.line + at);
    });
    yield { texts, line: block.line, starts };
  }
}

/** Ends the reading, or gives an empty text in place of the record if bad lines are skipped. */
export function badRecord(cause: string, remedy: string, place: Place, { onBadLine }: RecordOptions): string {
  if (!onBadLine) throw inputError("malformed-line", cause, `${remedy}, or pass 'skipBadLines'`, place);
  onBadLine();
  return "";
}
