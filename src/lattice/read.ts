/** Tells lattices from other files by their content, and reads them. */
import type { Control } from "../io/control.js";
import { decompress } from "../io/decompress.js";
import { inputError } from "../io/errors.js";
import { type LineOptions, linesOf, readBlocks } from "../io/lines.js";
import { type Input, openFile, peek } from "../io/source.js";
import { HtkParser } from "./htk.js";
import { type KaldiOptions, KaldiParser } from "./kaldi.js";
import type { ReadLattice } from "./reader.js";

export interface LatticeInput extends Input {
  format?: "htk" | "kaldi";
}

const HTK = /^(\s*#.*\n)*\s*(VERSION=[\d.]+\s|(UTTERANCE|lmscale|base|N|NODES)=\S[^]*\n\s*I=\d)/;
const KALDI_BINARY = /^\S+ \xd6\xfd\xb2\x7e/;

const HEAD_BYTES = 8192;
/** What may become a lattice: half a line, HTK's comments and header, or an id with Kaldi's states. */
const UNDECIDED = /^[^\n]*$|^\s*(#|\w+=)|^(\S+ \n\n?)+\S* ?$|^(\S+ ?\n\n)*.*\n\d+(\s\d|\s?$)/;

/** The same input, still at its start, with its `format` if it is a lattice. A pipe of other lines is not held up. */
export async function sniffLattice(input: Input, control: Control): Promise<LatticeInput> {
  const stream = decompress(openFile(input, control)).bytes;
  const [chunk, bytes] = await peek(
    stream,
    (head) => head.length >= HEAD_BYTES || !UNDECIDED.test(asAscii(head)),
  );
  if (input.size === undefined) input = { name: input.name, open: () => bytes };
  else await stream[Symbol.asyncIterator]().return?.();
  const head = asAscii(chunk);
  if (KALDI_BINARY.test(head))
    throw inputError(
      "this is a binary Kaldi lattice",
      'Write it as text with "lattice-copy ark:IN ark,t:OUT"',
      { file: input.name },
    );
  return { ...input, format: HTK.test(head) ? "htk" : isKaldi(head) ? "kaldi" : undefined };
}

/** Enough of the text to tell its format by, also from UTF-16 and with any line ends. */
function asAscii(head: Buffer): string {
  return head
    .toString("latin1", 0, HEAD_BYTES)
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "")
    .replace(/\r\n?/g, "\n");
}

/** After an id come states by their numbers, and some have two costs. An empty lattice is an id and an empty line. */
function isKaldi(head: string): boolean {
  const lines = head
    .replace(/^\s*(\S+ ?\n\n)*/, "")
    .split("\n")
    .slice(1, 9)
    .map((line) => line.trim());
  return (
    /^\d+\s+\d+\s/.test(lines[0] ?? "") &&
    lines.some((line) => /^\d+\s+\d+(\s+\S+){1,2}\s+-?[\d.e+-]+,-?[\d.e+-]+(,[\d_]*)?$/.test(line))
  );
}

export async function* readLattices(
  input: LatticeInput,
  options: LineOptions & KaldiOptions,
): AsyncGenerator<ReadLattice> {
  const parser = input.format === "htk" ? new HtkParser() : new KaldiParser(options);
  let [previous, isUnended] = ["", false];
  for await (const block of readBlocks(input, { ...options, onUnendedLine: () => (isUnended = true) })) {
    for (const [at, text] of linesOf(block).entries()) {
      const place = { file: block.file, line: block.line + at };
      if (isUnended && input.format === "htk" && text.split("=").length < previous.split("=").length)
        throw inputError("the last line is cut off", "Get a whole copy", place);
      previous = text;
      const lattice = parser.take(text.trim(), place);
      if (lattice) yield lattice;
    }
  }
  const last = parser.end();
  if (isUnended) options.onNote?.(`${input.name} ends without a line break, so it may be cut off.`);
  if (last) yield last;
}
