/** Reads a corpus's records with their own bytes beside their text, for a command that writes some of them again. */
import { LINE_FEED } from "../../base/bytes.js";
import { inputError } from "../../base/errors.js";
import { decompress } from "../../system/io/decompress.js";
import { toUtf8 } from "../../system/io/encoding.js";
import { cutIntoLines, type LineOptions } from "../../system/io/lines.js";
import { type Bytes, type Input, openFile } from "../../system/io/source.js";
import { type FormatOptions, openRecords } from "./formats/index.js";
import { formatOfName, type TextFormat } from "./formats/names.js";

/** In these, a record is whole lines and stands by itself. */
const WRITABLE: TextFormat[] = ["text", "kaldi", "jsonl", "tsv", "csv"];

export interface WholeRecords {
  file: string;
  format: TextFormat;
  /** Between a table's cells. */
  separator?: string;
  /** What stands before a file's first record. Only its first batch has it. */
  header?: Buffer;
  /** With their line ends. An empty line is one only in plain text. The last of a file may lack one. */
  records: Buffer[];
  /** One for each record. It may have line breaks. */
  texts: string[];
}

export async function* readWholeRecords(
  input: Input,
  options: FormatOptions & LineOptions,
): AsyncGenerator<WholeRecords> {
  const file = input.name;
  refuseUnwritable(options.format ?? formatOfName(file), file);
  const raw = new RawLines(file);
  const opened = decompress(openFile(input, options));
  const text = cutIntoLines(toUtf8({ ...opened, bytes: raw.copying(opened.bytes) }, options), options);
  const { format, records: batches } = await openRecords(text, { ...options, keepsLineBreaks: true });
  refuseUnwritable(format, file);
  for await (const { texts, starts, ends, separator } of batches) {
    const batch: WholeRecords = { file, format, separator, records: [], texts: [] };
    texts.forEach((one, at) => {
      // A list in a record gives several texts.
      if (starts[at] < raw.line) return void batch.texts.push(`${batch.texts.pop()}\n${one}`);
      // Tables that were joined have a header each, and the later ones go.
      const isFirst = raw.line === 1;
      const skipped = starts[at] > raw.line ? raw.takeUntil(starts[at]) : undefined;
      if (isFirst) batch.header = skipped;
      const record = raw.takeUntil(ends?.[at] ?? starts[at] + 1);
      if (format !== "text" && one.trim() === "" && record.toString().trim() === "") return;
      batch.records.push(record);
      batch.texts.push(one);
    });
    if (texts.length > 0) yield batch;
  }
}

function refuseUnwritable(format: TextFormat, file: string): void {
  if (!WRITABLE.includes(format))
    throw inputError(
      "unsupported",
      `records of ${format} cannot be written again`,
      "Give lines, JSON Lines or a table",
      { file },
    );
}

/** The lines of a file as they are stored, from when its reader has seen them until they are taken. */
class RawLines {
  /** The number of the next one. */
  line = 1;
  private readonly chunks: Buffer[] = [];
  private start = 0;

  constructor(private readonly file: string) {}

  async *copying(bytes: Bytes): Bytes {
    for await (const chunk of bytes) {
      // No text in one byte a letter starts with these.
      if (
        this.line === 1 &&
        this.chunks.length === 0 &&
        /^(\xff\xfe|\xfe\xff|[^]?\0)/.test(chunk.toString("latin1", 0, 2))
      )
        throw this.unsupported("UTF-16 or UTF-32");
      this.chunks.push(Buffer.from(chunk));
      yield chunk;
    }
  }

  takeUntil(line: number): Buffer {
    const pieces: Buffer[] = [];
    for (; this.line < line; this.line++) {
      if (this.chunks.length === 0) throw this.unsupported("lines that end in a carriage return alone");
      for (let end = 0; end === 0 && this.chunks.length > 0;) {
        const [chunk] = this.chunks;
        end = chunk.indexOf(LINE_FEED, this.start) + 1;
        pieces.push(chunk.subarray(this.start, (this.start = end || chunk.length)));
        if (this.start < chunk.length) continue;
        this.chunks.shift();
        this.start = 0;
      }
    }
    return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces);
  }

  private unsupported(what: string): Error {
    const remedy = "Convert the file to UTF-8 with line feeds";
    return inputError("unsupported", `records cannot be copied from ${what}`, remedy, { file: this.file });
  }
}
