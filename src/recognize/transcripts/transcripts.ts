import { type Control, Meter } from "../../base/control.js";
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type LineOptions, linesOf, readBlocks } from "../../system/io/lines.js";
import { type Source, singleInput } from "../../system/io/source.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { LINE_PARSERS, type OutputFormat, isTranscriptComment } from "./lines.js";
import { readNbest } from "./nbest.js";
import { type Item, parseNotation } from "./notation.js";
import { CtmReader, type Recordings, StmReader, type TimedReader, inOrderOfTime } from "./recordings.js";
import { type ReferenceFormat, apparentFormat } from "./transcript-format.js";

/** Far above the longest utterance that can be aligned. */
const MAX_LINE_LENGTH = 2_000_000;
const LINES_BETWEEN_PAUSES = 10_000;

/** A file's lines, trimmed, before its format is known. */
export interface TranscriptFile {
  name: string;
  lines: string[];
}

export interface Transcripts {
  file: string;
  format: OutputFormat | ReferenceFormat;
  /** What the lines look like, whatever they were read as. */
  looksLike?: ReferenceFormat;
  /** In plain text, an id is a line's number. A recording is one utterance, with its channels merged by time. */
  utterances: Map<string, Item[]>;
  /** Of CTM and STM. */
  recordings?: Recordings;
}

export async function readTranscriptFile(source: Source, options: LineOptions): Promise<TranscriptFile> {
  const input = await singleInput(source);
  const lines: string[] = [];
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
      // `trim` does not know the control characters that we take for white space.
      lines.push(/\p{Cc}|\u180e/u.test(text) ? splitAtSpaces(text).join(" ") : text.trim());
    }
  }
  return { name: input.name, lines };
}

/** Of an n-best list, the first hypothesis counts. */
export async function readTranscripts(
  source: Source,
  format: OutputFormat,
  options: LineOptions & Control,
): Promise<Transcripts> {
  if (format !== "nbest") return parseTranscripts(await readTranscriptFile(source, options), format, options);
  const lists = [...(await readNbest(source, options))];
  return {
    file: typeof source === "string" ? source : "input stream",
    format,
    utterances: new Map(lists.map(([id, { hypotheses }]) => [id, hypotheses[0].tokens])),
  };
}

export async function parseTranscripts(
  { name: file, lines }: TranscriptFile,
  format: Exclude<Transcripts["format"], "nbest">,
  control: Control,
): Promise<Transcripts> {
  const utterances = new Map<string, Item[]>();
  const transcripts = { file, format, looksLike: apparentFormat(lines), utterances };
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
    if (utterances.has(id)) {
      throw inputError(
        "duplicate-entry",
        `the utterance ${quote(id)} is here a second time`,
        `Give each line an id of its own, or name the format if it is not ${format}`,
        place,
      );
    }
    utterances.set(id, isNist ? parseNotation(tokens, place) : tokens);
  });
  return transcripts;
}
