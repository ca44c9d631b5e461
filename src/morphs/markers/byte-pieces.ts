/** Tokens that stand for bytes. SentencePiece spells `€`, if it has no piece for it, as `<0xE2> <0x82> <0xAC>`. */
import { concatenated, textOf, utf8Of } from "../../base/bytes.js";
import { range } from "../../base/math/arrays.js";

const BYTE_PIECE = /^<0x[0-9A-F]{2}>$/i;

export function isBytePiece(morph: string): boolean {
  return morph.length === 6 && morph[1] === "0" && BYTE_PIECE.test(morph);
}

export function bytesOfPiece(piece: string): Uint8Array {
  return isBytePiece(piece) ? Uint8Array.of(parseInt(piece.slice(3, 5), 16)) : utf8Of(piece);
}

/** The text of a word's morphs. Bytes that spell no character become U+FFFD, as in `spm_decode`. */
export function decodeBytePieces(morphs: string[]): string {
  return textOf(concatenated(morphs.map(bytesOfPiece)));
}

/** GPT-2 writes each byte that is no visible Latin-1 character as one from U+0100 on. */
const HIDDEN_BYTES = range(256).filter((byte) => byte <= 32 || (byte >= 127 && byte <= 160) || byte === 173);

/** The bytes of a token of GPT-2's kind. A token that was added to such a vocabulary may be plain text. */
export function bytesOfByteLevel(token: string): Uint8Array {
  const codes = Array.from(
    token,
    (letter) => HIDDEN_BYTES[letter.charCodeAt(0) - 256] ?? letter.charCodeAt(0),
  );
  return codes.every((code) => code < 256) ? Uint8Array.from(codes) : utf8Of(token);
}
