/** The models that CTC toolkits train over their own labels, whose units are no words and have none of our markers. */
import { SPECIAL_UNITS } from "../../lm/model/vocabulary.js";
import type { UnitMeanings } from "../../lm/prefix/spellings.js";
import { isTag } from "../../text/symbols.js";

/** NeMo writes a piece as the character whose code is this much higher than its id. */
const NEMO_OFFSET = 100;
const SEPARATORS = ["|", "<space>", "<sp>", "<spc>", "▁", "_"];
/** A text has some letters that a CTC model lacks. */
const LEAST_WRITABLE = 0.5;

/** `columns` are the texts of the labels, with a space for the edge of a word. Undefined for any other model. */
export function meaningsByLabels(units: string[], columns: string[]): UnitMeanings | undefined {
  const plain = units.slice(SPECIAL_UNITS).filter((unit) => !isTag(unit));
  if (plain.length === 0) return undefined;
  if (plain.every((unit) => /^\d+$/.test(unit) && Number(unit) < columns.length))
    return meaningsOfColumns(units, columns, (unit) => (/^\d+$/.test(unit) ? Number(unit) : -1));
  if (!plain.every(isOneCharacter)) return undefined;

  const boundary = SEPARATORS.map((separator) => units.indexOf(separator)).find((id) => id >= 0);
  const written = columns.join("").toLowerCase();
  const writable = plain.filter((unit) => written.includes(unit.toLowerCase())).length;
  const columnOf = (unit: string): number => (isOneCharacter(unit) ? unit.codePointAt(0)! - NEMO_OFFSET : -1);
  const isInCode = hasPieces(columns) && plain.every((unit) => columns[columnOf(unit)] !== undefined);
  if (isInCode && (boundary === undefined || writable < LEAST_WRITABLE * plain.length))
    return meaningsOfColumns(units, columns, columnOf);
  if (boundary === undefined) return undefined;
  return {
    morphs: units.map((unit, id) => (id === boundary || !isOneCharacter(unit) ? undefined : { morph: unit })),
    marksStarts: false,
    boundary,
  };
}

/** Whether the labels are pieces of words, which mark the start of one. */
export function hasPieces(columns: string[]): boolean {
  return columns.some((text) => /^ \S/.test(text));
}

export function isOneCharacter(text: string): boolean {
  return /^.$/su.test(text);
}

function meaningsOfColumns(
  units: string[],
  columns: string[],
  columnOf: (unit: string) => number,
): UnitMeanings {
  const texts = units.map((unit) => columns[columnOf(unit)] ?? "");
  const marksStarts = hasPieces(columns);
  const boundary = marksStarts ? 0 : Math.max(texts.indexOf(" "), 0);
  const morphs = texts.map((text) =>
    text === "" || (text === " " && !marksStarts)
      ? undefined
      : { morph: text.trim(), startsWord: marksStarts ? text[0] === " " : undefined },
  );
  return { morphs, marksStarts, boundary };
}
