/** Tells what each column of a CTC model's output means. */
import { textOf } from "../../base/bytes.js";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote, usageError } from "../../base/errors.js";
import { range } from "../../base/math/arrays.js";
import { decodeBytePieces, isBytePiece } from "../../morphs/markers/byte-pieces.js";
import type { LabelList } from "./label-list.js";

export interface LabelOptions {
  /** A label, or the number of a column that the list leaves out. */
  blank?: string;
  separator?: string;
  onNote?: Control["onNote"];
}

const BLANK = /^([<[](pad|blk|blank|b|eps|ctc_blank|ctc)[>\]]|[εϵ]?)$/i;
const SEPARATOR = /^(\||\s|▁|[<[](space|sp|spc)[>\]])$/i;
/** `<s>`, `[UNK]`, a language's tag: these spell nothing. */
const SYMBOL = /^(<.+>|\[.+\]|⁇)$/;

/** For each column its text, with a space for the edge of a word. A blank's is empty. Without `width`, the labels tell it. */
export function textsOfColumns(
  list: LabelList,
  options: LabelOptions,
  width?: number,
  array = "the array",
): string[] {
  const labels = columnsOf(list, options, width, array);
  const { separator } = options;
  // The number of a column is no label's name.
  const blank = labels[Number(options.blank)] === "" ? undefined : options.blank;
  // WordPiece marks the pieces that go on with a word.
  const marksInside = labels.some((label) => /^##./.test(label));
  const isByteLevel = labels.some((label) => /^Ġ./.test(label));
  let brokenLetters = 0;
  const texts = labels.map((label) => {
    if (label === separator || (label !== blank && SEPARATOR.test(label))) return " ";
    if (label === blank || isBlank(label, labels) || (SYMBOL.test(label) && !isBytePiece(label))) return "";
    const text = isBytePiece(label) ? decodeBytePieces([label]) : isByteLevel ? fromByteLevel(label) : label;
    if (text.includes("\ufffd")) return (brokenLetters++, "");
    if (marksInside) return /^##./.test(text) ? text.slice(2) : ` ${text}`;
    return (separator ? text.replaceAll(separator, " ") : text).replace(/[▁\s\p{Cc}]/gu, " ");
  });
  if (brokenLetters > 0)
    options.onNote?.(
      note(
        "labels-doubt",
        `${brokenLetters} labels are parts of a letter's bytes`,
        "A letter that only they spell is left out",
      ),
    );
  if (texts.some((text) => text.includes(" "))) return texts;
  throw inputError(
    "missing-option",
    'no label separates words: there is no "|", space or "▁"',
    "Name one of the labels with 'separator'",
    {
      file: list.name,
    },
  );
}

/** GPT-2 writes each byte that is no visible Latin-1 character as one from U+0100 on. */
const HIDDEN_BYTES = range(256).filter((byte) => byte <= 32 || (byte >= 127 && byte <= 160) || byte === 173);

function fromByteLevel(label: string): string {
  const bytes = Array.from(
    label,
    (letter) => HIDDEN_BYTES[letter.charCodeAt(0) - 256] ?? letter.charCodeAt(0),
  );
  return textOf(Uint8Array.from(bytes));
}

/** In Greek, `ε` is a letter. */
export function isBlank(label: string, labels: string[]): boolean {
  return BLANK.test(label) && !(label === "ε" && labels.includes("α"));
}

/** The label of each column. A blank that has none, or only a letter for one, gets the empty text. */
export function columnsOf(
  { name, labels, added }: LabelList,
  { blank }: LabelOptions,
  width: number | undefined,
  array: string,
): string[] {
  const column = /^\d+$/.test(blank ?? "") ? Number(blank) : Infinity;
  if (
    column <= labels.length &&
    (width === undefined ? !labels.includes(blank!) : width === labels.length + 1)
  )
    return labels.toSpliced(column, 0, "");
  if (blank !== undefined && !labels.includes(blank))
    throw usageError(
      "invalid-option",
      `'blank' ${quote(blank)} is neither a label of ${name} nor a column that it leaves out`,
      "Spell it as the file does",
    );
  const hasBlank = blank !== undefined || labels.some((label) => isBlank(label, labels));
  // torchaudio and DeepSpeech 2 put theirs first.
  const startsWithBlank = !hasBlank && ["-", "_"].includes(labels[0]);
  const ways = hasBlank
    ? [[...labels, ...added], labels]
    : [...(startsWithBlank ? [["", ...labels.slice(1)]] : []), [...labels, ""]];
  const fitting = ways.find(({ length }) => length === (width ?? length));
  if (fitting) return fitting;
  if (width === labels.length)
    throw inputError(
      "missing-option",
      "no label is called <pad>, [PAD], <blk> or <blank>, and no column is left for a blank",
      "Name it with 'blank'",
      { file: name },
    );
  const remedy =
    hasBlank && width! > labels.length && width! <= labels.length + 2
      ? "Give the model's own list. If its last columns are a blank, <s> or </s>, add those, or put added_tokens.json beside it"
      : "Give the model's own list, and an array of frames by labels";
  throw inputError(
    "mismatched-inputs",
    `there are ${labels.length} labels, and ${array} has ${width} in a frame`,
    remedy,
    {
      file: name,
    },
  );
}
