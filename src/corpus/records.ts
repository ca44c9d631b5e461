/** The table of corpus formats: each takes the text out of its records. */
import { Readable, pipeline } from "node:stream";
import { inputError, quote } from "../io/errors.js";
import { type Block, type TextFile, bytesOfLines, linesOf } from "../io/lines.js";
import { peek } from "../io/source.js";

export const TEXT_FORMATS = ["text", "kaldi", "jsonl", "tsv", "csv"] as const;
export type TextFormat = (typeof TEXT_FORMATS)[number];

/** The texts of consecutive records, and the line of the first. */
interface Records {
  texts: string[];
  line: number;
}

export interface RecordOptions {
  format?: TextFormat;
  field?: string;
  /** Whether a line break inside a record's text ends a line. Otherwise each record is one line. */
  keepsLineBreaks?: boolean;
  /** Whether a Kaldi line keeps its utterance id. */
  ids?: boolean;
  onBadLine?: () => void;
}

const USUAL_FIELDS = ["text", "sentence", "transcript", "transcription"];

export function formatOfName(file: string): TextFormat {
  const ending = /\.(jsonl|ndjson|tsv|csv)(\.(gz|bz2|xz))?$/i.exec(file)?.[1].toLowerCase();
  return ending === "ndjson" ? "jsonl" : ((ending as TextFormat | undefined) ?? "text");
}

type RecordReader = (file: TextFile, options: RecordOptions) => AsyncIterable<Records>;

const READERS: Record<Exclude<TextFormat, "text">, RecordReader> = {
  kaldi: ({ blocks }, { ids }) => byLine(blocks, (text) => (ids ? text : text.replace(/^\s*\S+/, ""))),
  jsonl: ({ blocks, name }, options) => byLine(blocks, (text, line) => jsonField(text, name, line, options)),
  tsv: ({ blocks, name }, options) => column(tsvRows(blocks), name, options),
  csv: ({ blocks, name }, options) => column(csvRows(blocks, name), name, options),
};

/** Takes the text out of each record of one file. */
export async function* readRecords(
  { name, blocks }: TextFile,
  options: RecordOptions,
): AsyncGenerator<Block> {
  const format = options.format ?? formatOfName(name);
  if (format === "text") return yield* refusingModels(blocks);
  for await (const { texts, line } of READERS[format]({ name, blocks: refusingModels(blocks) }, options)) {
    const lines = options.keepsLineBreaks ? texts : texts.map((text) => text.replaceAll("\n", " "));
    yield { bytes: bytesOfLines(lines), file: name, line };
  }
}

async function* refusingModels(blocks: AsyncIterable<Block>): AsyncGenerator<Block> {
  for await (const block of blocks) {
    const head = block.line === 1 ? block.bytes.toString("utf8", 0, 4096) : "";
    const model = /^\\data\\\s+ngram\s+1\s*=/m.test(head)
      ? "an ARPA model"
      : head.includes('"format": "morphlm-segmenter"') && "a segmenter";
    if (model)
      throw inputError(`this looks like ${model}, not text`, "Check the order of the arguments", block);
    yield block;
  }
}

async function* byLine(
  blocks: AsyncIterable<Block>,
  textOf: (record: string, line: number) => string,
): AsyncGenerator<Records> {
  for await (const block of blocks)
    yield { texts: linesOf(block).map((record, at) => textOf(record, block.line + at)), line: block.line };
}

function jsonField(text: string, file: string, line: number, { field, onBadLine }: RecordOptions): string {
  if (!text.trim()) return "";
  const fail = (cause: string, remedy: string): string => {
    if (!onBadLine) throw inputError(cause, `${remedy}, or pass --skip-bad-lines`, { file, line });
    onBadLine();
    return "";
  };
  let record: unknown;
  try {
    record = JSON.parse(text);
  } catch {
    return fail("the line is not valid JSON", "Put one JSON object on a line, or set --format");
  }
  const keys = Object.keys(record ?? {});
  const name = field ?? USUAL_FIELDS.find((usual) => keys.includes(usual)) ?? "text";
  const path = keys.includes(name) ? [name] : name.split(".");
  const value = path.reduce((inner, key) => (inner as Record<string, unknown> | undefined)?.[key], record);
  if (typeof value === "string" || value === null) return value ?? "";
  return fail(
    `the record has no text under ${quote(name)}`,
    `Name one of ${quote(keys.join(", "))} with --field`,
  );
}

type Row = { cells: string[]; line: number };

/** A `field` that is a number counts columns from 1 in a file without a header; a name is looked up in the header. */
async function* column(
  batches: AsyncIterable<Row[]>,
  file: string,
  options: RecordOptions,
): AsyncGenerator<Records> {
  const { field, onBadLine } = options;
  let index = field !== undefined && /^[1-9]\d*$/.test(field) ? Number(field) - 1 : undefined;
  for await (const rows of batches) {
    const texts: string[] = [];
    for (const { cells, line } of rows) {
      const blank = cells.every((cell) => !cell.trim());
      if (index === undefined) index = blank ? undefined : findColumn(cells, field, file, line);
      else if (blank || index < cells.length) texts.push(cells[index] ?? "");
      else if (onBadLine) texts.push((onBadLine(), ""));
      else {
        const remedy = "Check --field and --format, or pass --skip-bad-lines";
        throw inputError(`the row has no column ${index + 1}`, remedy, { file, line });
      }
    }
    if (texts.length) yield { texts, line: rows[rows.length - texts.length].line };
  }
}

function findColumn(header: string[], field: string | undefined, file: string, line: number): number {
  const names = header.map((name) => name.trim().toLowerCase());
  const wanted = field === undefined ? USUAL_FIELDS : [field.trim().toLowerCase()];
  const name = wanted.find((name) => names.includes(name));
  if (name !== undefined) return names.indexOf(name);
  throw inputError(
    `the header ${quote(header.join(", "))} has no column ${quote(field ?? "text")}`,
    "Give --field a column's name, or its number if there is no header, or pass --format text",
    { file, line },
  );
}

async function* tsvRows(blocks: AsyncIterable<Block>): AsyncGenerator<Row[]> {
  // Most writers leave quotes as text. A spreadsheet wraps a cell in them and doubles those inside, or wraps every cell.
  let allQuoted: boolean | undefined;
  const unquote = (cell: string): string =>
    /^"[^"]*(""[^"]*)*"$/.test(cell) && (allQuoted || cell.includes('""'))
      ? cell.slice(1, -1).replaceAll('""', '"')
      : cell;
  for await (const block of blocks) {
    allQuoted ??= /^"[^\t]*"(\t"[^\t]*")+$/.test(linesOf(block)[0]);
    yield linesOf(block).map((text, at) => ({ cells: text.split("\t").map(unquote), line: block.line + at }));
  }
}

async function* csvRows(blocks: AsyncIterable<Block>, file: string): AsyncGenerator<Row[]> {
  const { parse, CsvError } = await import("csv-parse");
  const [head, bytes] = await peek(
    Readable.from(blocks).map((block: Block) => block.bytes),
    (head) => head.length > 0,
  );
  const first = head
    .toString("utf8", 0, 1 << 16)
    .trimStart()
    .split("\n", 1)[0];
  const declared = /^sep=(.)$/.exec(first)?.[1];
  const cells = (separator: string): number => first.replace(/"[^"]*"/g, "").split(separator).length;
  const delimiter =
    declared ?? [",", ";", "\t"].reduce((best, next) => (cells(next) > cells(best) ? next : best));
  const parser = parse({
    delimiter,
    from_line: declared ? 2 : 1,
    info: true,
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: 64 << 20,
  });
  let rows: Row[] = [];
  let line = 1;
  try {
    for await (const row of pipeline(Readable.from(bytes), parser, () => {})) {
      const { record, info } = row as { record: string[]; info: { lines: number } };
      rows.push({ cells: record, line });
      line = info.lines + 1;
      if (rows.length < 2000) continue;
      yield rows;
      rows = [];
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw inputError(`the CSV is malformed (${error.message})`, "Mend the quotes", { file, line });
  }
  yield rows;
}
