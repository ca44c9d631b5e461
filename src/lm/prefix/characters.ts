/** Text as numbers that are quick to tell apart: each is a code point, with its kind in the bits above. */

export const WORD_EDGE = 32;

/** A `STOP` is a mark that may end a sentence. A `NUMERAL` is a digit, or a sign that is read aloud. */
export const [LETTER, NUMERAL, MARK, STOP] = [0, 1, 2, 3];
const KIND_SHIFT = 21;

export function kindOf(character: number): number {
  return character >> KIND_SHIFT;
}

/** Whether it is punctuation, of either kind. */
export function isMark(character: number): boolean {
  return kindOf(character) >= MARK;
}

export function spell(text: string): number[] {
  return Array.from(text, (character) => {
    const code = character.codePointAt(0)!;
    return code >= 0x61 && code <= 0x7a ? code : encode(character, code);
  });
}

function encode(character: string, code: number): number {
  if (/[\p{L}\p{M}\p{Cf}]/u.test(character)) return code;
  if (/[\s\p{Cc}]/u.test(character)) return WORD_EDGE;
  if (/\p{Sentence_Terminal}|…/u.test(character)) return code | (STOP << KIND_SHIFT);
  return code | ((/(?![%‰§&])\p{P}/u.test(character) ? MARK : NUMERAL) << KIND_SHIFT);
}
