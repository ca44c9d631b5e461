/** Tells lattices from other files by their content, and reads them. */
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { type LineOptions, linesOf, readBlocks } from "../../system/io/lines.js";
import { peekInput } from "../../system/io/peek-input.js";
import type { Input } from "../../system/io/source.js";
import { identify } from "../../text/identify.js";
import { HtkParser } from "./htk.js";
import { type KaldiOptions, KaldiParser } from "./kaldi.js";
import type { ReadLattice } from "./reader.js";

export interface LatticeInput extends Input {
  format?: "htk" | "kaldi";
}

const KALDI_BINARY = /^\S+ \xd6\xfd\xb2\x7e/;

const HEAD_BYTES = 8192;
/** Kaldi's graph cost and acoustic cost. */
const COSTS = String.raw`-?[\d.e+-]+,-?[\d.e+-]+`;
/** What a lattice without arcs may have after its id. */
const LONE_STATE = String.raw`(0(\t${COSTS})?\n)?`;
const EMPTY_LATTICES = new RegExp(String.raw`^\s*(\S+ ?\n${LONE_STATE}\n)*`);
const ARC = new RegExp(String.raw`^\d+\s+\d+(\s+\S+){1,2}\s+${COSTS}(,[\d_]*)?$`);
/** A compact lattice of silence alone is one final state, which has all the frames. */
const SILENCE = new RegExp(String.raw`^0\s+${COSTS},[\d_]*$`);
/** What may become a lattice. */
const UNDECIDED = new RegExp(
  [
    String.raw`^[^\n]*$`, // Half a line
    String.raw`^\s*(#|\w+=)`, // HTK's comments and header
    String.raw`^(\S+ \n${LONE_STATE}\n?)+\S* ?$`, // Kaldi's ids
    String.raw`^(\S+ ?\n${LONE_STATE}\n)*.*\n\d+(\s-?\d|\s?-?$)`, // An id and a state
  ].join("|"),
);

/** The same input, still at its start, with its `format` if it is a lattice. A pipe of other lines is not held up. */
export async function sniffLattice(input: Input, control: Control): Promise<LatticeInput> {
  const [chunk, whole] = await peekInput(
    input,
    control,
    (head) => head.length >= HEAD_BYTES || !UNDECIDED.test(asAscii(head)),
  );
  const head = asAscii(chunk);
  if (KALDI_BINARY.test(head))
    throw inputError(
      "wrong-kind",
      "this is a binary Kaldi lattice",
      'Write it as text with "lattice-copy ark:IN ark,t:OUT"',
      { file: input.name },
    );
  const isHtk = identify(head.split("\n").filter((line) => line.trim()))?.format === "htk";
  return { ...whole, format: isHtk ? "htk" : isKaldi(head) ? "kaldi" : undefined };
}

/** Enough of the text to tell its format by, also from UTF-16 and with any line ends. */
function asAscii(head: Buffer): string {
  return head
    .toString("latin1", 0, HEAD_BYTES)
    .replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, "")
    .replace(/\r\n?/g, "\n");
}

/** After an id come states by their numbers, and some have two costs. */
function isKaldi(head: string): boolean {
  const lines = head
    .replace(EMPTY_LATTICES, "")
    .split("\n")
    .slice(1, 9)
    .map((line) => line.trim());
  const [first = ""] = lines;
  return SILENCE.test(first) || (/^\d+\s+\d+\s/.test(first) && lines.some((line) => ARC.test(line)));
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
      // HTK's links have the same fields, so an unended line with fewer than the one before has lost some.
      if (isUnended && input.format === "htk" && text.split("=").length < previous.split("=").length)
        throw inputError("damaged-file", "the last line is cut off", "Get a whole copy", place);
      previous = text;
      const lattice = parser.take(text.trim(), place);
      if (lattice) yield lattice;
    }
  }
  const last = parser.end();
  if (isUnended)
    options.onNote?.(
      note(
        "maybe-cut-off",
        `${input.name} ends without a line break, so it may be cut off`,
        "Check that it is whole",
        { file: input.name },
      ),
    );
  if (last) yield last;
}
