/** The table of corpus formats, and how a file's format is detected. */
import type { NoteCode } from "../../../base/codes.js";
import { type Diagnostic, note } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import { type Block, bytesOfLines, type TextFile } from "../../../system/io/lines.js";
import { identify, wrongKindError } from "../../identify.js";
import { foldLongMarkup, foldMarkupOfRecord } from "../long-markup.js";
import { conllu } from "./conllu.js";
import { byLine, type Format, type RecordOptions, type Records } from "./format.js";
import { peekLines, watchHead } from "./head.js";
import { markerShown, resemblance, startWithIds } from "./hints.js";
import { isEscapedString, jsonLines } from "./json-lines.js";
import { kaldiText } from "./kaldi.js";
import { formatOfName, type TextFormat } from "./names.js";
import { strayRecordNote } from "./strays.js";
import { csv, tsv } from "./table.js";
import { wikiExtractor } from "./wikiextractor.js";

/** In the order in which they are tried. */
const FORMATS: Record<Exclude<TextFormat, "text">, Format> = {
  jsonl: jsonLines,
  parquet: { read: jsonLines.read },
  conllu,
  wikiextractor: wikiExtractor,
  tsv,
  csv,
  kaldi: kaldiText,
};

export interface FormatOptions extends RecordOptions {
  format?: TextFormat;
  /** Whether this is a token stream, which is always plain text. */
  isTokens?: boolean;
  /** Whether plain lines that start with utterance ids are taken for Kaldi text. */
  mayHaveIds?: boolean;
  /** Whether HTML that goes on over a line's end is folded. It never goes on over a record's end. */
  foldsMarkup?: boolean;
  /** Told which lines of the next block go on with the record of the line before. */
  onContinuedLines?: (lines: number[]) => void;
  /** Is shown each block of a token stream, and may refuse it. The stream then gets no hints about its kind. */
  inspect?: (block: Block) => void;
  /** Told of each file before its text. */
  onFormat?: (format: TextFormat, file: string) => void;
}

const LINE_BREAK = /[\n\r]/;
/** Any other first line tells the format alone, so a program that sends a line at a time gets its answer at once. */
const UNCLEAR_STARTS = [
  /$/, // nothing
  /[[{]\s*\{?\s*$/, // a JSON document
  /\{"(?!.*\}\s*$)/, // a JSON record that is cut off
  /<[?!]|<html|<[\w:.-]+>\s*(<|$)/, // XML or HTML
  /\[[a-z]+:.*\]\s*$/, // LRC's tags
  /# /, // CoNLL-U's comments
  /\d+\s*$/, // the number of an SRT cue
  /"?sep=/, // Excel's CSV
  /\\data/, // ARPA
];
const UNCLEAR = new RegExp(`^\\s*(${UNCLEAR_STARTS.map(({ source }) => source).join("|")})`, "i");

/** Detects a file's format. Read either its `records`, or if it is plain text, its `blocks`. */
export async function openRecords(
  file: TextFile,
  options: FormatOptions,
): Promise<{ format: TextFormat; records: AsyncIterable<Records>; blocks: AsyncIterable<Block> }> {
  const { name } = file;
  const mayBeTable =
    ["csv", "tsv"].includes(options.format ?? formatOfName(name)) || options.field !== undefined;
  const isEnough = ([first = ""]: string[]): boolean =>
    first !== "" &&
    !mayBeTable &&
    !options.mayHaveIds &&
    (options.format !== undefined || !(UNCLEAR.test(first) || isEscapedString(first)));
  const [head, blocks] = await peekLines(file.blocks, isEnough);
  if (!options.inspect && (options.isTokens || options.format !== "text")) refuseModels(head, name);
  const format = options.format ?? (options.isTokens ? "text" : detectFormat(head, name, options));
  options.onFormat?.(format, name);
  if (format !== "text")
    return { format, blocks, records: FORMATS[format].read({ name, blocks }, options, head) };
  const plain = options.inspect ? inspected(blocks, options.inspect) : withHints({ name, blocks }, options);
  return {
    format,
    blocks: plain,
    records: byLine({ name, blocks: plain }, (line, texts) => texts.push(line)),
  };
}

/** Takes the text out of each record of one file. */
export async function* readRecords(file: TextFile, options: FormatOptions): AsyncGenerator<Block> {
  const { name } = file;
  const { format, records, blocks } = await openRecords(file, options);
  if (format === "text") return yield* options.foldsMarkup ? foldLongMarkup(blocks) : blocks;

  let hasJoined = false;
  for await (const { texts, line } of records) {
    const continued: number[] = [];
    const lines = texts.map((text, at) => {
      if (!LINE_BREAK.test(text)) return text;
      const folded = options.foldsMarkup && options.keepsLineBreaks ? foldMarkupOfRecord(text) : text;
      const parts = folded.split(LINE_BREAK).filter((part) => part.trim());
      hasJoined ||= parts.length > 1 && !options.keepsLineBreaks;
      for (let part = 1; options.keepsLineBreaks && part < parts.length; part++)
        continued.push(at + continued.length + 1);
      return parts.join(options.keepsLineBreaks ? "\n" : " ");
    });
    options.onContinuedLines?.(continued);
    yield { bytes: bytesOfLines(lines), file: name, line };
  }
  if (hasJoined)
    options.onNote?.(
      note(
        "lines-changed",
        `${name} has texts of several lines, and each became one line`,
        "'splitSentences' keeps them apart",
        { file: name },
      ),
    );
}

function detectFormat(head: string[], file: string, options: FormatOptions): TextFormat {
  const named = formatOfName(file);
  if (head.length === 0) return named;
  const fitting = Object.entries(FORMATS).find(([, format]) => format.fits?.(head, options))?.[0] as
    TextFormat | undefined;
  const isTable = fitting === "csv" || fitting === "tsv";
  if (fitting && !isTable) return fitting;
  if (named === "jsonl" && head[0].includes('"')) return named;
  const found = identify(head);
  if (found && found.format !== "jsonl")
    throw inputError(
      "wrong-kind",
      `this looks like ${found.kind}, which is not read as a corpus`,
      `${found.remedy}, or pass 'format' text to take it as it is`,
      { file },
    );
  return fitting ?? (named === "text" && options.mayHaveIds && startWithIds(head) ? "kaldi" : named);
}

async function* inspected(
  blocks: AsyncIterable<Block>,
  inspect: (block: Block) => void,
): AsyncGenerator<Block> {
  for await (const block of blocks) {
    inspect(block);
    yield block;
  }
}

/** Passes plain text on, and looks at its lines as they go by. */
async function* withHints({ name, blocks }: TextFile, options: FormatOptions): AsyncGenerator<Block> {
  const seeksRecords = options.format === undefined && !options.isTokens;
  let stray: Diagnostic | undefined;
  // A preamble can hide a model from the first look.
  const look = (head: string[]): void => {
    if (options.isTokens || options.format !== "text") refuseModels(head, name);
    const hint = head.length ? hintFor(head, name, options) : undefined;
    if (hint) options.onNote?.(hint);
  };
  for await (const block of watchHead(blocks, look)) {
    if (seeksRecords) stray ??= strayRecordNote(block);
    yield block;
  }
  if (stray) options.onNote?.(stray);
}

function hintFor(
  head: string[],
  file: string,
  { isTokens, format, field }: FormatOptions,
): Diagnostic | undefined {
  const hint = (code: NoteCode, reading: string, remedy: string): Diagnostic =>
    note(code, `${file} is read as ${reading}`, remedy, { file });
  if (isTokens) {
    const kind = head.some((line) => jsonLines.fits!([line], {}))
      ? "JSON Lines"
      : conllu.fits!(head, {})
        ? "CoNLL-U"
        : (identify(head)?.kind ?? resemblance(head)?.kind);
    const remedy = '"morphlm segment" and "morphlm normalize" take text out of records';
    return kind ? hint("format-doubt", `tokens, all of it, but looks like ${kind}`, remedy) : undefined;
  }
  if (format !== undefined) return undefined;
  const marker = markerShown(head);
  if (marker)
    return hint(
      "looks-segmented",
      "raw text, but looks segmented already",
      `"morphlm join --marker ${marker}" gives its words back`,
    );
  const other = resemblance(head);
  if (other)
    return hint(
      "format-doubt",
      `plain text, all of it, but looks like ${other.kind}`,
      `${other.remedy}, and 'format' text says that it is plain`,
    );
  return field === undefined
    ? undefined
    : hint("format-doubt", `plain text: it has no field ${quote(field)}`, "Give 'format', or drop 'field'");
}

function refuseModels(head: string[], file: string): void {
  const found = identify(head);
  if (found?.isModel) throw wrongKindError(found, "text", file);
}
