import { type Control, Meter } from "../../base/control.js";
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type LineOptions, linesOf, readBlocks } from "../../system/io/lines.js";
import { singleInput, type Source } from "../../system/io/source.js";
import { resemblance } from "../../text/corpus/formats/hints.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { isTranscriptComment, LINE_PARSERS } from "./lines.js";
import { readNbest } from "./nbest.js";
import { type Item, parseNotation } from "./notation.js";
import { CtmReader, inOrderOfTime, type Recordings, StmReader, type TimedReader } from "./recordings.js";
import type { IdColumn } from "./record-ids.js";
import { readRecordsOf, type Side } from "./records.js";
import { wordsOfSubtitles } from "./subtitles.js";
import {
  apparentFormat,
  isSigned,
  type ReferenceFormat,
  type SignedFormat,
  type TranscriptFile,
  type TranscriptFormat,
} from "./transcript-format.js";

/** Far above the longest utterance that can be aligned. */
const MAX_LINE_LENGTH = 2_000_000;
const LINES_BETWEEN_PAUSES = 10_000;

export interface Transcripts {
  file: string;
  format: TranscriptFormat;
  /** Subtitles have no utterances: they are one text, whatever their cues. */
  matchedBy: "id" | "line" | "whole";
  /** What the lines look like, whatever they were read as. */
  looksLike?: ReferenceFormat;
  hasColumns?: boolean;
  /** In plain text, an id is a line's number. A recording is one utterance, with its channels merged by time. */
  utterances: Map<string, Item[]>;
  /** Of a manifest or a table. */
  idColumns?: IdColumn[];
  /** Of CTM and STM. */
  recordings?: Recordings;
}

export async function readTranscriptFile(source: Source, options: LineOptions): Promise<TranscriptFile> {
  const input = await singleInput(source);
  const [lines, written]: string[][] = [[], []];
  for await (const block of readBlocks(input, options)) {
    for (const text of linesOf(block)) {
      if (text.length > MAX_LINE_LENGTH) {
        throw inputError(
          "over-limit",
          `the line is over the limit of ${MAX_LINE_LENGTH} characters`,
          "Put one utterance on a line",
          {
            file: input.name,
            line: lines.length + 1,
          },
        );
      }
      written.push(text);
      // `trim` does not know the control characters that we take for white space.
      lines.push(/\p{Cc}|\u180e/u.test(text) ? splitAtSpaces(text).join(" ") : text.trim());
    }
  }
  return { name: input.name, lines, written };
}

/** Of an n-best list, the first hypothesis counts. */
export async function readBestOfLists(source: Source, options: LineOptions): Promise<Transcripts> {
  const lists = [...(await readNbest(source, options))];
  return {
    file: typeof source === "string" ? source : "input stream",
    format: "nbest",
    matchedBy: "id",
    utterances: new Map(lists.map(([id, { hypotheses }]) => [id, hypotheses[0].tokens])),
  };
}

export async function parseTranscripts(
  given: TranscriptFile,
  format: Exclude<TranscriptFormat, "nbest">,
  control: Control & { side: Side; field?: string },
): Promise<Transcripts> {
  if (isSigned(format)) return parseSigned(given, format, control);
  const { name: file, lines } = given;
  const utterances = new Map<string, Item[]>();
  const looksLike = apparentFormat(lines);
  const head = given.written.slice(0, 40).filter(Boolean);
  const transcripts: Transcripts = {
    file,
    format,
    matchedBy: format === "text" ? "line" : "id",
    looksLike,
    hasColumns: resemblance(head)?.kind === "a table" && !(looksLike !== "text" && head.every(isIdAndTab)),
    utterances,
  };
  const isNist = format !== "text" && format !== "kaldi";
  const meter = new Meter(control, "reading", "lines", lines.length);
  const eachLine = async (visit: (text: string, place: Required<Place>) => void): Promise<void> => {
    for (const [at, text] of lines.entries()) {
      const isSkipped =
        format !== "text" && (text === "" || (isNist ? isTranscriptComment(text) : text.startsWith(";;")));
      if (!isSkipped) visit(text, { file, line: at + 1 });
      if ((at + 1) % LINES_BETWEEN_PAUSES === 0) await meter.pause(LINES_BETWEEN_PAUSES);
    }
  };

  if (format === "ctm" || format === "stm") {
    const reader: TimedReader = format === "ctm" ? new CtmReader(control) : new StmReader();
    await eachLine((text, place) => reader.add(text, place));
    const recordings = reader.finish();
    for (const [id, channels] of recordings)
      utterances.set(
        id,
        inOrderOfTime([...channels.values()].flat()).flatMap(({ items }) => items),
      );
    return { ...transcripts, recordings };
  }
  await eachLine((text, place) => {
    const { id = String(place.line), tokens } = LINE_PARSERS[format](text, place);
    refuseRepeat(utterances, id, format, place);
    utterances.set(id, isNist ? parseNotation(tokens, place) : tokens);
  });
  return transcripts;
}

/** Kaldi text may have a tab after its id. */
function isIdAndTab(line: string): boolean {
  return /^\S+\t[^\t]*$/.test(line);
}

async function parseSigned(
  { name: file, written }: TranscriptFile,
  format: SignedFormat,
  options: Control & { side: Side; field?: string },
): Promise<Transcripts> {
  const whole = (words: string[]): Transcripts => ({
    file,
    format,
    matchedBy: "whole",
    utterances: new Map([["1", words]]),
  });
  if (format === "srt" || format === "vtt")
    return whole(await wordsOfSubtitles(written, format, { ...options, file }));
  const { records, idColumns, isContinuous } = readRecordsOf(written, format, { ...options, file });
  if (isContinuous) return whole(records.flatMap(({ text }) => splitAtSpaces(text)));
  const utterances = new Map<string, Item[]>();
  for (const { id = String(utterances.size + 1), text, line } of records) {
    refuseRepeat(utterances, id, format, { file, line });
    utterances.set(id, splitAtSpaces(text));
  }
  return { file, format, matchedBy: records[0]?.id === undefined ? "line" : "id", utterances, idColumns };
}

function refuseRepeat(utterances: Map<string, unknown>, id: string, format: string, place: Place): void {
  if (utterances.has(id))
    throw inputError(
      "duplicate-entry",
      `the utterance ${quote(id)} is here a second time`,
      `Give each line an id of its own, or name the format if it is not ${format}`,
      place,
    );
}
