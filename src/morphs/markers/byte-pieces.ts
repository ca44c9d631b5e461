/** SentencePiece spells a character that it has no piece for by its bytes: `€` is `<0xE2> <0x82> <0xAC>`. */
import { concatenated, textOf, utf8Of } from "../../base/bytes.js";

const BYTE_PIECE = /^<0x[0-9A-F]{2}>$/i;

export function isBytePiece(morph: string): boolean {
  return morph.length === 6 && morph[1] === "0" && BYTE_PIECE.test(morph);
}

/** The text of a word's morphs. Bytes that spell no character become U+FFFD, as in `spm_decode`. */
export function decodeBytePieces(morphs: string[]): string {
  const bytes = morphs.map((morph) =>
    isBytePiece(morph) ? [parseInt(morph.slice(3, 5), 16)] : utf8Of(morph),
  );
  return textOf(concatenated(bytes));
}
