import { isAscii, isUtf8 } from "node:buffer";
import { LINE_FEED } from "../../base/bytes.js";
import type { Control, Meter } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { decompress } from "./decompress.js";
import { type EncodingOptions, guessCodePage, toUtf8 } from "./encoding.js";
import { HeldLine } from "./held-line.js";
import { type Input, type OpenFile, type Source, openFile, peek, singleInput } from "./source.js";
const CARRIAGE_RETURN = 13;
/** Windows's `copy a+b` ends its output with this. */
const CTRL_Z = 0x1a;
const ESCAPE = 27;
const MAX_LINE_BYTES = 64 << 20;
/** Marks and spaces make a line of tokens several times as long as its text. */
export const MAX_TOKEN_LINE_BYTES = 6 * MAX_LINE_BYTES;

/** Whole lines of valid UTF-8, each ended by a line feed. */
export interface Block {
  bytes: Buffer;
  file: string;
  /** The number of the first line in its file. */
  line: number;
}

export interface LineOptions extends EncodingOptions {
  maxLineBytes?: number;
  /** When given, a line that cannot be read is emptied and reported here instead of ending the work. */
  onBadLine?: () => void;
  /** Called before a last line that has no line feed. */
  onUnendedLine?: () => void;
  /** Whether the command has a flag for that. */
  canSkip?: boolean;
  /** What to tell the user about bytes that are not UTF-8, given the likeliest code page. */
  encodingRemedy?: (codePage: string) => string;
  signal?: AbortSignal;
  onNote?: Control["onNote"];
  /** Counts the bytes as stored. */
  meter?: Meter;
}

/** A file as blocks of lines. */
export interface TextFile {
  name: string;
  blocks: AsyncIterable<Block>;
}

/** How a model, a list or any other file that is no corpus comes in: decompressed, decoded and cut at line ends. */
export function readBlocks(input: Input, options: LineOptions = {}): AsyncIterable<Block> {
  return cutIntoLines(toUtf8(decompress(openFile(input, options)), options), options).blocks;
}

export function cutIntoLines(file: OpenFile, options: LineOptions): TextFile {
  return { name: file.name, blocks: blocksOf(file, options) };
}

async function* blocksOf(
  { name: file, bytes: stream }: OpenFile,
  options: LineOptions,
): AsyncGenerator<Block> {
  const { maxLineBytes = MAX_LINE_BYTES } = options;
  let line = 1;
  const held = new HeldLine(maxLineBytes);
  let isPlainSoFar = true;
  let hasColours = false;
  const finish = (last: Buffer): Block => {
    const bytes = dropCarriageReturns(held.length ? held.endWith(last) : last);
    const block = { bytes, file, line };
    const code = hasColours || !bytes.includes(ESCAPE) ? -1 : bytes.indexOf("\x1b[");
    if (code >= 0) {
      hasColours = true;
      options.onNote?.(
        note(
          "markup-kept",
          `${file}:${line + countLines(bytes.subarray(0, code))} has a terminal's colour codes, which are read as text`,
          `Take them out first, as with perl -pe 's/\\e\\[[0-9;?]*[A-Za-z]//g'`,
          { file },
        ),
      );
    }
    line += countLines(bytes);
    if (!isUtf8(bytes)) return withoutBrokenLines(block, isPlainSoFar, options);
    isPlainSoFar &&= isAscii(bytes);
    return block;
  };
  let lastByte: number | undefined;
  for await (const chunk of mendMacLineEnds(stream)) {
    lastByte = chunk.at(-1);
    // The line that spans two chunks is a block of its own, so that the rest need not be copied.
    const start = held.length ? chunk.indexOf(LINE_FEED) + 1 : 0;
    const end = chunk.lastIndexOf(LINE_FEED) + 1;
    if (start > 0) yield finish(chunk.subarray(0, start));
    if (end > start) yield finish(chunk.subarray(start, end));
    held.append(chunk.subarray(end));
    if (held.length > maxLineBytes) {
      throw inputError(
        "over-limit",
        `the line is longer than the limit of ${maxLineBytes >> 20} MB`,
        "Put one sentence on a line",
        {
          file,
          line,
        },
      );
    }
  }
  if (held.length === 0 || (held.length === 1 && lastByte === CTRL_Z)) return;
  options.onUnendedLine?.();
  yield finish(Buffer.of(LINE_FEED));
}

export function linesOf(block: Pick<Block, "bytes">): string[] {
  return block.bytes.toString("utf8", 0, block.bytes.length - 1).split("\n");
}

/** Every line of a small file, as it is. */
export async function readAllLines(input: Input, options: LineOptions): Promise<string[]> {
  const lines: string[] = [];
  for await (const block of readBlocks(input, options)) for (const line of linesOf(block)) lines.push(line);
  return lines;
}

export function bytesOfLines(lines: string[]): Buffer {
  return Buffer.from(lines.length ? `${lines.join("\n")}\n` : "");
}

/** A block with each line replaced by those that `rewrite` gives for it. */
export function mapLines(block: Block, rewrite: (line: string) => string | string[]): Block {
  return { ...block, bytes: bytesOfLines(linesOf(block).flatMap((line) => rewrite(line))) };
}

/** For a file that no --encoding applies to. */
export function convertingRemedy(codePage: string): string {
  return `Convert the file, as with "iconv -f ${codePage} -t utf-8"`;
}

/** Calls `visit` for each line of a file that holds more than white space, trimmed. */
export async function forEachLine(
  source: Source | Input,
  visit: (text: string, place: { file: string; line: number }) => void,
  options: LineOptions = { encodingRemedy: convertingRemedy },
): Promise<void> {
  for await (const block of readBlocks(await singleInput(source), options)) {
    linesOf(block).forEach((text, index) => {
      if (text.trim()) visit(text.trim(), { file: block.file, line: block.line + index });
    });
  }
}

export function countLines(bytes: Buffer): number {
  let lines = 0;
  for (let at = -1; (at = bytes.indexOf(LINE_FEED, at + 1)) >= 0;) lines++;
  return lines;
}

/**
 * A lone CR ends a line only in a file whose first lines end that way.
 * Elsewhere it is white space, so that a stray one cannot shift a parallel corpus.
 */
async function* mendMacLineEnds(stream: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const window = 1 << 16;
  const [head, bytes] = await peek(stream, (head) => head.length >= window || head.includes(LINE_FEED));
  const [first, ...rest] = head.toString("latin1", 0, window).split("\n", 2);
  const loneReturns = first.match(/\r(?!\r*$)/g)?.length ?? 0;
  if (loneReturns < (rest.length ? 3 : 1)) return yield* bytes;
  let endedInReturn = false;
  for await (const chunk of bytes) {
    const text = chunk.toString("latin1", endedInReturn && chunk[0] === LINE_FEED ? 1 : 0);
    endedInReturn = chunk.at(-1) === CARRIAGE_RETURN;
    yield Buffer.from(text.replace(/\r\n?/g, "\n"), "latin1");
  }
}

function dropCarriageReturns(bytes: Buffer): Buffer {
  if (!bytes.includes(CARRIAGE_RETURN)) return bytes;
  return Buffer.from(bytes.toString("latin1").replaceAll("\r\n", "\n").replaceAll("\r", " "), "latin1");
}

function withoutBrokenLines(block: Block, isPlainBefore: boolean, options: LineOptions): Block {
  const kept: Buffer[] = [];
  for (let start = 0, line = block.line; start < block.bytes.length; line++) {
    const end = block.bytes.indexOf(LINE_FEED, start) + 1;
    const bytes = block.bytes.subarray(start, end);
    if (isUtf8(bytes)) kept.push(bytes);
    else if (options.onBadLine) {
      options.onBadLine();
      kept.push(Buffer.of(LINE_FEED));
    } else {
      const codePage = guessCodePage(block.bytes.subarray(start, start + (1 << 16)));
      const isMixed = !isPlainBefore || !isAscii(block.bytes.subarray(0, start));
      const skipping = options.canSkip ? ", or pass 'skipBadLines'" : "";
      const remedy = isMixed
        ? `Mend it${skipping}. Other lines are UTF-8, so there is no one code page for 'encoding'`
        : (options.encodingRemedy?.(codePage) ??
          `Try 'encoding' ${codePage}${skipping && `${skipping} if only a few lines are broken`}`);
      throw inputError("invalid-encoding", "the line is not valid UTF-8", remedy, { file: block.file, line });
    }
    start = end;
  }
  return { ...block, bytes: Buffer.concat(kept) };
}
