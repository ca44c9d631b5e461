/** Names a file that is not text. */
import { inputError } from "../../base/errors.js";

/* eslint-disable no-control-regex */
const AS_TEXT = "Give plain text, or gzip, bzip2, xz or zstd of it";
const unpackWith = (command: string): string => `Unpack it, or pipe it in through "${command}"`;

const KINDS: [start: RegExp, kind: string, remedy?: string][] = [
  [/^%PDF-/, "a PDF file"],
  [
    /^PK\x03\x04/,
    "a zip archive or an Office document",
    `${unpackWith("unzip -p")}. Save a document as text`,
  ],
  [/^7z\xbc\xaf/, "a 7-Zip archive", unpackWith("7z e -so")],
  [/^Rar!\x1a/, "a RAR archive", unpackWith("unrar p")],
  [/^\x04\x22\x4d\x18/, "an LZ4 archive", unpackWith("lz4 -dc")],
  [/^\x5d\0\0/, "an LZMA archive", unpackWith("xz -dc")],
  [/^(\x1f\x8b|\x28\xb5\x2f\xfd|\xfd7zXZ)/, "an archive inside an archive", "Unpack the outer one"],
  [/^.{257}ustar( {2})?\0/s, "a tar archive", unpackWith("tar -xOf")],
  [/^\xd0\xcf\x11\xe0/, "an Office document"],
  [/^(ARROW1\0|\xff{4}.{2}\0\0\x10\0{3})/s, "an Arrow table", "Save it as Parquet or JSON Lines"],
  [/^PAR1\x15/, "a Parquet table", "Only a corpus can be one, and then without another 'format'"],
  [
    /^(RIFF.{4}WAVE|fLaC\0|OggS\0|ID3[\x02-\x04]|NIST_1A\n)/s,
    "a recording",
    "Give a recognizer's output for it",
  ],
  [/^SQLite format 3\0/, "an SQLite database"],
  [/^\x93NUMPY/, "a NumPy array", '"morphlm decode" turns a CTC model\'s output into words'],
  [/^mmap lm http/, "a KenLM binary model", "Check the order of the arguments"],
  [/^Trie Language Model/, "a PocketSphinx binary model", 'Convert it with "sphinx_lm_convert"'],
];

/** A stray NUL or two is no reason to doubt a text. Random bytes have one control code in ten. */
const MOST_CONTROL_SHARE = 0.03;

/** What a file is, if it is a binary one that no command writes. */
export function foreignKind(head: Buffer): string | undefined {
  const kind = knownKind(head)?.[1];
  return kind && !/KenLM|inside/.test(kind) ? kind : undefined;
}

function knownKind(head: Buffer): (typeof KINDS)[number] | undefined {
  const start = head.toString("latin1", 0, 512);
  return KINDS.find(([pattern]) => pattern.test(start));
}

export function refuseBinary(head: Buffer, file: string): void {
  const start = head.toString("latin1", 0, 512);
  const known = knownKind(head);
  if (known) throw inputError("wrong-kind", `this looks like ${known[1]}`, known[2] ?? AS_TEXT, { file });
  if (!start.includes("\0")) return;
  const guess = guessUtf16(start);
  if (guess)
    throw inputError(
      "invalid-encoding",
      "this looks like UTF-16 without a byte-order mark",
      `Try 'encoding' ${guess}`,
      {
        file,
        line: 1,
      },
    );
  const controls = start.match(/[\0-\x08\x0e-\x1a]/g)!.length;
  if (controls > Math.max(2, MOST_CONTROL_SHARE * start.length))
    throw inputError("wrong-kind", "this looks like a binary file", AS_TEXT, { file });
}

/** In an alphabet's UTF-16, every other byte is the small number of its block. */
function guessUtf16(start: string): string | undefined {
  const pairs = start.match(/../gs) ?? [];
  const share = (pattern: RegExp): number => pairs.filter((pair) => pattern.test(pair)).length / pairs.length;
  if (share(/^[^\0][\0-\x12]/) > 0.8) return "utf-16le";
  return share(/^[\0-\x12][^\0]/) > 0.8 ? "utf-16be" : undefined;
}
