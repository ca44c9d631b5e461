import { type Block, mapLines } from "../../system/io/lines.js";

/** Closing punctuation and the space after it, before something that can open a sentence, or another script's full stop. */
const GAP =
  /(?<![.!?…])([.!?…]+)["'”’»)\]]*\s+(?=["'“”‘«»([—–¿¡-]{0,3}\s?[\p{Lu}\p{Lo}\p{Script=Georgian}])|[。｡！？।॥؟۔።፧։။។៕།᙮᠃꘎꧉𑅁]+[」』”）»]*\s*/gu;

/** In an alphabet without capitals, any letter that stands alone. A lone syllable, as in Hangul, is often a word. */
const INITIAL =
  /(^|\P{L})\p{Lu}$|(^|[\s.(])(?=\p{L})[\p{Script=Georgian}\p{Script=Arabic}\p{Script=Hebrew}]$/u;

export function sentenceSplitter(abbreviations: string[] = []): (block: Block) => Block {
  const known = new Set(abbreviations);
  return (block) => mapLines(block, (paragraph) => splitSentences(paragraph, known));
}

/** Cuts a paragraph into sentences. A full stop after an initial or one of `abbreviations` ends none. */
export function splitSentences(paragraph: string, abbreviations: ReadonlySet<string>): string[] {
  const sentences: string[] = [];
  let start = 0;
  for (const { 0: gap, 1: stop, index } of paragraph.matchAll(GAP)) {
    if (stop === ".") {
      const before = paragraph.slice(Math.max(start, index - 12), index);
      const word = /[\p{L}.]*$/u.exec(before)![0];
      if (INITIAL.test(before) || abbreviations.has(word.toLowerCase())) continue;
    }
    sentences.push(paragraph.slice(start, index + gap.length).trim());
    start = index + gap.length;
  }
  sentences.push(paragraph.slice(start).trim());
  return sentences.filter(Boolean);
}
