import { isAscii, isUtf8 } from "node:buffer";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { quote, usageError } from "../../base/errors.js";
import { refuseBinary } from "./binary.js";
import { type Bytes, type OpenFile, peek } from "./source.js";

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** How much text, from its first byte beyond ASCII, tells UTF-8 from a code page. */
const TELLING_BYTES = 1 << 16;
const WIDE = /^(utf|ucs)[-_]?(16|32|2|4)/i;
const UTF_8 = /^utf[-_]?8(-sig)?$/i;

export interface EncodingOptions {
  /** That of the files that have no byte-order mark and are not UTF-8. So one flag serves all the files of a command. */
  encoding?: string;
  onNote?: Control["onNote"];
}

/** Converts a stream to UTF-8 without a byte-order mark. */
export function toUtf8(file: OpenFile, options: EncodingOptions): OpenFile {
  return { ...file, bytes: convert(file, options) };
}

async function* convert(
  { name, bytes: stream }: OpenFile,
  { encoding = "utf-8", onNote }: EncodingOptions,
): AsyncGenerator<Buffer> {
  // A line feed in UTF-16 is whole only with the byte after it.
  const isEnough = (head: Buffer): boolean =>
    head.length >= 512 || (head.includes(10) && !head.includes(0) && !WIDE.test(encoding));
  const [head, bytes] = await peek(stream, isEnough);
  const [mark, marked] = BYTE_ORDER_MARKS.find(([hex]) => head.toString("hex", 0, 4).startsWith(hex)) ?? [""];
  if (marked && marked !== "utf-8") return yield* decode(bytes, marked);
  const isWide = WIDE.test(encoding) && !marked;
  if (isWide && (head.includes(0) || !startsAsUtf8(head))) return yield* decode(bytes, encoding);
  refuseBinary(head, name);
  const sayUtf8 = (): void =>
    onNote?.(
      note(
        "encoding-ignored",
        `${name} is valid UTF-8, and is read as that and not as ${encoding}`,
        "Drop 'encoding' if no other file needs it",
        { file: name },
      ),
    );
  if (isWide) sayUtf8();
  if (marked || isWide || UTF_8.test(encoding)) return yield* withoutMark(bytes, mark.length / 2);

  if (!(await keepsAscii(encoding))) return yield* decode(bytes, encoding);
  const chunks = bytes[Symbol.asyncIterator]();
  const remaining = { [Symbol.asyncIterator]: () => chunks };
  for await (const chunk of remaining) {
    const start = isAscii(chunk) ? chunk.length : chunk.findIndex((byte) => byte > 127);
    if (start > 0) yield chunk.subarray(0, start);
    if (start === chunk.length) continue;
    const [sample, rest] = await peek(
      remaining,
      (head) => head.length >= TELLING_BYTES || !isUtf8(wholeLetters(head)),
      chunk.subarray(start),
    );
    if (!startsAsUtf8(sample.subarray(0, TELLING_BYTES))) return yield* decode(rest, encoding);
    sayUtf8();
    return yield* rest;
  }
}

/** A sample may end inside a letter, though not inside its only one. */
function startsAsUtf8(sample: Buffer): boolean {
  const whole = wholeLetters(sample);
  return isUtf8(sample) || (sample.length >= 512 && !isAscii(whole) && isUtf8(whole));
}

function wholeLetters(sample: Buffer): Buffer {
  return sample.subarray(0, sample.findLastIndex((byte) => byte < 128) + 1);
}

async function* withoutMark(bytes: Bytes, length: number): AsyncGenerator<Buffer> {
  for await (const chunk of bytes) {
    yield chunk.subarray(length);
    length = 0;
  }
}

async function keepsAscii(encoding: string): Promise<boolean> {
  const sample = "Text + more-\n";
  return (
    (await converterFor(encoding)).decode(Buffer.from(sample), encoding) === sample && !/^utf/i.test(encoding)
  );
}

// Node 20's own TextDecoder reads Windows-1252 as Latin-1.
async function converterFor(encoding: string): Promise<typeof import("iconv-lite")> {
  const iconv = (await import("iconv-lite")).default;
  if (iconv.encodingExists(encoding)) return iconv;
  throw usageError(
    "invalid-option",
    `'encoding' ${quote(encoding)} is unknown`,
    "Use a name such as windows-1252 or utf-16le",
  );
}

async function* decode(bytes: Bytes, encoding: string): AsyncGenerator<Buffer> {
  const decoder = (await converterFor(encoding)).getDecoder(encoding);
  let held = "";
  for await (const chunk of bytes) {
    const text = held + decoder.write(chunk);
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    yield Buffer.from(held ? text.slice(0, -1) : text);
  }
  yield Buffer.from(held + (decoder.end() ?? ""));
}

/** The legacy code page that best explains `bytes`, by letters that are common in one and rare in the rest. */
export function guessCodePage(bytes: Buffer): string {
  const count = (...values: number[]): number => bytes.reduce((sum, byte) => sum + +values.includes(byte), 0);
  const turkish = count(0xfd, 0xdd); // ı İ
  const doubleAcuteOrTilde = count(0xf5); // Hungarian ő, Estonian õ
  const acute = count(0xe1, 0xe9); // á é
  if (turkish > doubleAcuteOrTilde + acute) return "windows-1254";
  if (doubleAcuteOrTilde > 0) return acute > doubleAcuteOrTilde ? "windows-1250" : "windows-1257";
  return "windows-1252";
}
