/** Tells what each column of a CTC model's output means. */
import { textOf } from "../../base/bytes.js";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote, usageError } from "../../base/errors.js";
import { range } from "../../base/math/arrays.js";
import { bytesOfByteLevel, decodeBytePieces, isBytePiece } from "../../morphs/markers/byte-pieces.js";
import type { LabelList } from "./label-list.js";

export interface LabelOptions {
  /** A label, or the number of a column that the list leaves out. */
  blank?: string;
  separator?: string;
  onNote?: Control["onNote"];
}

const BLANK = /^([<[](pad|blk|blank|b|eps|ctc_blank|ctc)[>\]]|[εϵ]?)$/i;
/** Hugging Face's blank, and in other toolkits a symbol like any other. */
const PADDING = /^[<[]pad[>\]]$/i;
const SEPARATOR = /^(\||\s|▁|[<[](space|sp|spc)[>\]])$/i;
/** `<s>`, `[UNK]`, a language's tag: these spell nothing. */
const SYMBOL = /^(<.+>|\[.+\]|⁇|▁⁇▁)$/;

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
  const blank = labels[Number(options.blank)] === "" ? undefined : (options.blank ?? list.blank);
  // WordPiece marks the pieces that go on with a word.
  const marksInside = labels.some((label) => /^##./.test(label));
  const isByteLevel = labels.some((label) => /^Ġ./.test(label));
  let brokenLetters = 0;
  const texts = labels.map((label) => {
    if (label === separator || (label !== blank && SEPARATOR.test(label))) return " ";
    if (label === blank || isBlank(label, labels) || (SYMBOL.test(label) && !isBytePiece(label))) return "";
    const text = isBytePiece(label)
      ? decodeBytePieces([label])
      : isByteLevel
        ? textOf(bytesOfByteLevel(label))
        : label;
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

/** In Greek, `ε` is a letter. */
export function isBlank(label: string, labels: string[]): boolean {
  return BLANK.test(label) && !(label === "ε" && labels.includes("α"));
}

/** The label of each column. A blank that has none, or only a letter for one, gets the empty text. */
export function columnsOf(
  list: LabelList,
  { blank }: LabelOptions,
  width: number | undefined,
  array: string,
): string[] {
  const { name, labels, added } = list;
  const column = /^\d+$/.test(blank ?? "") ? Number(blank) : Infinity;
  if (
    column <= labels.length &&
    (width === undefined ? !labels.includes(blank!) : width === labels.length + 1)
  )
    return labels.toSpliced(column, 0, "");
  if (blank !== undefined && !labels.includes(blank) && !added.includes(blank))
    throw usageError(
      "invalid-option",
      `'blank' ${quote(blank)} is neither a label of ${name} nor a column that it leaves out`,
      "Spell it as the file does",
    );
  const ways = waysOf(list, blank);
  const fitting =
    ways.find(({ length }) => length === (width ?? list.width)) ?? (width === undefined && ways[0]);
  if (fitting) return fitting;
  const hasBlank = blank !== undefined || labels.some((label) => isBlank(label, labels));
  if (width === labels.length && !hasBlank)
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

/** The columns that a model with these labels may have, the likeliest first. */
function waysOf({ labels, added, blank: listed }: LabelList, given: string | undefined): string[][] {
  const [all, blank] = [[...labels, ...added], given ?? listed];
  const first = all.findIndex((label) => (blank === undefined ? isBlank(label, all) : label === blank));
  const blankLast = [
    [...labels, ""],
    [...all, ""],
  ];
  // torchaudio and DeepSpeech 2 put theirs first.
  if (first < 0) return ["-", "_"].includes(labels[0]) ? [["", ...labels.slice(1)], ...blankLast] : blankLast;
  // A model may have been made before some of the tokens were added.
  const named = range(added.length + 1)
    .map((dropped) => all.slice(0, all.length - dropped))
    .filter(({ length }) => length > first);
  if (given !== undefined) return named;
  if (first >= labels.length) return [...named, ...blankLast];
  if (!hasPaddingPiece(all)) return named;
  // NeMo's tokenizers start with the unknown piece, and their blank comes after all the pieces.
  const isNemo = blank === undefined && labels[0] === "<unk>" && first < labels.length - 1;
  return isNemo ? [...blankLast, ...named] : [...named, ...blankLast];
}

/** Whether these are SentencePiece's pieces, of which only the padding could be the blank. */
function hasPaddingPiece(labels: string[]): boolean {
  const blanks = labels.filter((label) => isBlank(label, labels));
  return (
    labels.some((label) => label.startsWith("▁")) &&
    blanks.length > 0 &&
    blanks.every((label) => PADDING.test(label))
  );
}

/**
 * The one column that is the blank, for a recognizer that must be told. A note says where that is a guess.
 * Our own decoder needs none, since it takes every symbol for a blank.
 */
export function blankOf(list: LabelList, columns: string[], { blank, onNote }: LabelOptions): number {
  const guess = (column: number, which: string): number => {
    const remedy = "If it is another, name its label or its column with 'blank'";
    onNote?.(
      note("labels-doubt", `The blank of ${list.name} is taken to be ${which}`, remedy, { file: list.name }),
    );
    return column;
  };
  const [unnamed, padding] = [columns.indexOf(""), columns.findIndex((label) => PADDING.test(label))];
  if (blank !== undefined)
    return blank && columns[Number(blank)] === "" ? Number(blank) : columns.indexOf(blank);
  if (unnamed >= list.labels.length && columns.length !== list.width)
    return guess(
      unnamed,
      `a column after the labels, as in NeMo${padding < 0 ? "" : `, and not ${columns[padding]}`}`,
    );
  if (unnamed >= 0) return unnamed;
  const told = columns.indexOf(list.blank ?? "");
  // A label that is called a blank is one, wherever the padding is.
  const own = [
    told === padding ? -1 : told,
    columns.findIndex((label) => /^.bl(an)?k.$/i.test(label) && isBlank(label, columns)),
    columns.findIndex((label) => isBlank(label, columns) && !PADDING.test(label) && told < 0),
  ].find((column) => column >= 0);
  if (own !== undefined) return own;
  // Models that come from fairseq keep its order of symbols, whichever of the two they were trained with.
  if (columns[0] === "<s>" && padding === 1)
    return told < 0
      ? guess(0, `<s>, as in fairseq and Omnilingual ASR, and not ${columns[padding]}`)
      : guess(padding, `${columns[padding]}, as config.json says, and not <s> as in fairseq`);
  const isInside = padding > 0 && padding < list.labels.length - 1;
  return isInside && told < 0 && columns.length !== list.width && hasPaddingPiece(columns)
    ? guess(padding, `${columns[padding]}, and not a column after the labels as in NeMo`)
    : padding;
}
