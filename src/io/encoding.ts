import { inputError, quote, usageError } from "./errors.js";
import { type OpenFile, peek } from "./source.js";

const BYTE_ORDER_MARKS: [hex: string, encoding: string][] = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

const NOT_TEXT: [offset: number, magic: string, kind: string][] = [
  [0, "%PDF-", "a PDF file"],
  [0, "PK\x03\x04", "a zip archive or an Office document"],
  [0, "\x28\xb5\x2f\xfd", "a zstd archive"],
  [0, "7z\xbc\xaf", "a 7-Zip archive"],
  [0, "\xd0\xcf\x11\xe0", "an Office document"],
  [0, "mmap lm http", "a KenLM binary model"],
  [0, "Trie Language Model", "a PocketSphinx binary model"],
  [257, "ustar\0", "a tar archive"],
  [257, "ustar  \0", "a tar archive"],
];

/** Converts a stream to UTF-8 without a byte-order mark. A mark wins over `encoding`. */
export function toUtf8({ name, bytes }: OpenFile, encoding?: string): OpenFile {
  return { name, bytes: convert(bytes, name, encoding) };
}

async function* convert(
  stream: AsyncIterable<Buffer>,
  file: string,
  encoding = "utf-8",
): AsyncGenerator<Buffer> {
  const [head, bytes] = await peek(stream, (head) => head.length >= 512 || head.includes(10));
  const [mark, declared] = BYTE_ORDER_MARKS.find(([hex]) => head.toString("hex", 0, 4).startsWith(hex)) ?? [
    "",
    encoding,
  ];
  if (!/^(utf|ucs)-?(16|32|2|4)/i.test(declared)) refuseBinary(head, file);
  if (/^utf-?8$/i.test(declared)) {
    let skip = mark.length / 2;
    for await (const chunk of bytes) {
      yield chunk.subarray(skip);
      skip = 0;
    }
    return;
  }
  // Node 20's own TextDecoder reads Windows-1252 as Latin-1.
  const iconv = (await import("iconv-lite")).default;
  if (!iconv.encodingExists(declared)) {
    throw usageError(
      `--encoding ${quote(declared)} is unknown`,
      "Use a name such as windows-1252 or utf-16le",
    );
  }
  const decoder = iconv.getDecoder(declared);
  let held = "";
  for await (const chunk of bytes) {
    const text = held + decoder.write(chunk);
    held = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    yield Buffer.from(held ? text.slice(0, -1) : text);
  }
  yield Buffer.from(held + (decoder.end() ?? ""));
}

function refuseBinary(head: Buffer, file: string): void {
  const start = head.toString("latin1", 0, 512);
  const known = NOT_TEXT.find(([offset, magic]) => start.startsWith(magic, offset));
  if (known)
    throw inputError(`this looks like ${known[2]}`, "Give plain text, or gzip, bzip2 or xz of it", { file });
  const zero = start.indexOf("\0");
  if (zero < 0) return;
  if (start.split("\0").length > start.length / 4 && start.replaceAll("\0", "").length >= start.length / 2) {
    const guess = zero % 2 ? "utf-16le" : "utf-16be";
    throw inputError("this looks like UTF-16 without a byte-order mark", `Try --encoding ${guess}`, {
      file,
      line: 1,
    });
  }
  throw inputError("this looks like a binary file", "Give plain text, or gzip, bzip2 or xz of it", { file });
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
