/** Tells what each column of a CTC model's output means. */
import { inputError, quote, usageError } from "../io/errors.js";
import type { LabelList } from "./label-file.js";

export interface LabelOptions {
  blank?: string;
  separator?: string;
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
  for (const [flag, label] of Object.entries({ blank: options.blank, separator: options.separator })) {
    if (label !== undefined && !list.labels.includes(label))
      throw usageError(
        `--${flag} ${quote(label)} is not among the labels of ${list.name}`,
        "Spell it as the file does",
      );
  }
  const labels = columnsOf(list, options, width, array);
  // WordPiece marks the pieces that go on with a word.
  const marksInside = labels.some((label) => /^##./.test(label));
  const texts = labels.map((label) => {
    if (label === options.separator || (label !== options.blank && SEPARATOR.test(label))) return " ";
    if (label === options.blank || isBlank(label, labels) || SYMBOL.test(label)) return "";
    return marksInside ? (/^##./.test(label) ? label.slice(2) : ` ${label}`) : label.replace(/[▁\s]/g, " ");
  });
  if (texts.some((text) => text.includes(" "))) return texts;
  throw inputError('no label parts words: there is no "|", space or "▁"', "Name it with --separator", {
    file: list.name,
  });
}

/** In Greek, `ε` is a letter. */
function isBlank(label: string, labels: string[]): boolean {
  return BLANK.test(label) && !(label === "ε" && labels.includes("α"));
}

function columnsOf(
  { name, labels, added }: LabelList,
  { blank }: LabelOptions,
  width: number | undefined,
  array: string,
): string[] {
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
      "no label is called <pad>, [PAD], <blk> or <blank>, and no column is left for a blank",
      "Name it with --blank",
      { file: name },
    );
  const remedy =
    hasBlank && width! > labels.length && width! <= labels.length + 2
      ? "Give the model's own list. If its last columns are a blank, <s> or </s>, add those, or put added_tokens.json beside it"
      : "Give the model's own list, and an array of frames by labels";
  throw inputError(`there are ${labels.length} labels, and ${array} has ${width} in a frame`, remedy, {
    file: name,
  });
}
