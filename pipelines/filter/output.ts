/** Writes the records that are kept, and the lines that are paired with them. */
import { isAscii, isUtf8 } from "node:buffer";
import { LINE_FEED, startsWith, utf8Of } from "../../src/base/bytes.js";
import type { Control } from "../../src/base/control.js";
import { inputError, quote } from "../../src/base/errors.js";
import { isTable } from "../../src/base/json.js";
import { singleInput } from "../../src/system/io/source.js";
import { type Spill, SpillFile, SpillReader, SpillWriter } from "../../src/system/io/spill.js";
import { parseRecord } from "../../src/text/corpus/formats/json-lines.js";
import { readWholeRecords, type WholeRecords } from "../../src/text/corpus/whole-records.js";
import { splitCells } from "../../src/text/tables/cells.js";
import { rounded } from "./share.js";

const LINE_END = /\r?\n$/;
const BYTE_ORDER_MARK = utf8Of("\ufeff");

/** Makes one file of the records of several. With a `field`, each gets its score. */
export class RecordWriter {
  private first?: WholeRecords;
  /** A table's columns. */
  private width = 0;
  private lacksLineEnd = false;
  private isEmpty = true;
  /** Whether the first kept record beyond ASCII is UTF-8, and its file. */
  private coded?: { isUtf8: boolean; file: string };

  /** With an `encoding`, some files may be in that and others in UTF-8. */
  constructor(
    private readonly field?: string,
    private readonly encoding?: string,
  ) {}

  write(batch: WholeRecords, scores: Float64Array, chosen: boolean[]): Buffer {
    const pieces: Uint8Array[] = [];
    const add = (bytes: Buffer): void => {
      if (this.lacksLineEnd) pieces.push(Uint8Array.of(LINE_FEED));
      const hasStrayMark = !this.isEmpty && startsWith(bytes, BYTE_ORDER_MARK, 0);
      pieces.push(hasStrayMark ? bytes.subarray(BYTE_ORDER_MARK.length) : bytes);
      this.isEmpty = false;
      this.lacksLineEnd = bytes[bytes.length - 1] !== LINE_FEED;
    };
    if (this.first) this.expectAlike(batch);
    else if ((this.first = batch).header) add(this.headerOf(batch));
    batch.records.forEach((record, at) => {
      if (chosen[at]) add(this.field === undefined ? record : this.withScore(record, scores[at], batch));
    });
    const bytes = Buffer.concat(pieces);
    if (this.encoding !== undefined && !isAscii(bytes)) this.expectOneEncoding(isUtf8(bytes), batch.file);
    return bytes;
  }

  private expectOneEncoding(isUtf8: boolean, file: string): void {
    const first = (this.coded ??= { isUtf8, file });
    if (first.isUtf8 !== isUtf8 && first.file !== file)
      throw inputError(
        "mismatched-inputs",
        `this has another encoding than ${first.file}, and the output would have both`,
        "Filter it by itself",
        { file },
      );
  }

  private expectAlike({ file, format, separator, header }: WholeRecords): void {
    const first = this.first!;
    const isAlike = !header || header.toString().trim() === first.header?.toString().trim();
    if (format !== first.format || separator !== first.separator || !isAlike)
      throw inputError(
        "mismatched-inputs",
        `this has another format or header than ${first.file}`,
        "Filter it by itself",
        { file },
      );
  }

  private headerOf({ header, separator, file }: WholeRecords): Buffer {
    const { field } = this;
    if (field === undefined) return header!;
    const names = splitCells(header!.toString().trim().split("\n").at(-1)!, separator!)?.cells ?? [];
    if (names.includes(field)) throw this.takenError(file);
    this.width = names.length;
    const cell =
      /["\r\n]/.test(field) || field.includes(separator!) ? `"${field.replaceAll('"', '""')}"` : field;
    return beforeLineEnd(header!, separator + cell);
  }

  private withScore(record: Buffer, score: number, { format, separator, file }: WholeRecords): Buffer {
    const number = score < Infinity ? rounded(score).toFixed(3) : undefined;
    if (format === "text" || format === "kaldi") return beforeLineEnd(record, `\t${number ?? "inf"}`);
    const text = record.toString();
    if (separator !== undefined) {
      // A short row would have its score under another column's name.
      const cells = splitCells(text.replace(LINE_END, ""), separator)?.cells.length ?? this.width;
      return beforeLineEnd(record, separator.repeat(Math.max(this.width - cells, 0) + 1) + (number ?? "inf"));
    }
    const fields = parseRecord(text);
    if (fields === undefined) return record;
    if (!isTable(fields))
      throw inputError(
        "unsupported",
        `${quote(text.trim())} is no JSON object, so it can have no field`,
        "Drop 'addField'",
        { file },
      );
    if (Object.hasOwn(fields, this.field!)) throw this.takenError(file);
    const comma = Object.keys(fields).length > 0 ? ", " : "";
    return inserted(
      record,
      record.lastIndexOf("}"),
      `${comma}${JSON.stringify(this.field)}: ${number ?? null}`,
    );
  }

  private takenError(file: string): Error {
    return inputError(
      "duplicate-entry",
      `the records have ${quote(this.field!)} already`,
      "Give 'addField' another name",
      { file },
    );
  }
}

function beforeLineEnd(line: Buffer, text: string): Buffer {
  const ending = LINE_END.exec(line.toString("latin1", Math.max(line.length - 2, 0)))?.[0] ?? "";
  return inserted(line, line.length - ending.length, text);
}

function inserted(bytes: Buffer, at: number, text: string): Buffer {
  return Buffer.concat([bytes.subarray(0, at), utf8Of(text), bytes.subarray(at)]);
}

/** Whether each record was kept. They wait on disk. */
export class Verdicts {
  count = 0;
  spill: Spill = [];
  private readonly file: SpillFile;
  private readonly writer: SpillWriter;

  constructor(path: string) {
    this.writer = new SpillWriter((this.file = new SpillFile(path)));
  }

  add(chosen: boolean[]): void {
    for (const isKept of chosen) this.writer.write(+isKept);
    this.count += chosen.length;
  }

  close(): void {
    try {
      this.spill = this.writer.finish();
    } finally {
      this.file.close();
    }
  }
}

export async function* keepPaired(
  file: string,
  verdicts: Verdicts,
  options: Control & { encoding?: string },
): AsyncGenerator<Buffer> {
  const reader = new SpillReader(verdicts.spill);
  // Its lines are only copied, so none is too broken for that.
  const reading = { ...options, format: "text" as const, onBadLine: () => {} };
  let lines = 0;
  for await (const { records } of readWholeRecords(await singleInput(file), reading)) {
    lines += records.length;
    yield Buffer.concat(records.filter(() => !reader.done && reader.read() === 1));
  }
  if (lines !== verdicts.count)
    throw inputError(
      "mismatched-inputs",
      `this has ${lines} lines, and the text has ${verdicts.count} records`,
      "Give 'pair' a file with a line for each",
      { file },
    );
}
