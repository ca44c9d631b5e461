import { untie } from "../../text/normalize/punctuation.js";
import { SENTENCE_END, SENTENCE_START, UNKNOWN, isTag, splitAtSpaces } from "../../text/symbols.js";
import { decodeBytePieces, isBytePiece } from "./byte-pieces.js";
import { unmark } from "./mark.js";
import { type MarkerStyle, STYLES, WORD_BOUNDARY } from "./styles.js";

/** A word, and the first and last of the tokens that spell it. */
export interface JoinedWord {
  text: string;
  first: number;
  last: number;
}

/** Neither these nor the tie of punctuation come before this character. */
const FIRST_JAMO = 0x1100;
const JAMO = /[\u1100-\u11ff]+/g;
const SILENT = new Set([SENTENCE_START, SENTENCE_END, "<sil>", "<eps>"]);

export function isSilent(token: string): boolean {
  return token[0] === "<" && SILENT.has(token);
}

export function isUnknownToken(token: string): boolean {
  return token === UNKNOWN || token === "<UNK>";
}

/** A noise that the recognizer puts between any two tokens, unmarked: `++BREATH++`, `[NOISE]`, `<SPOKEN_NOISE>`. */
export function isFiller(token: string): boolean {
  const start = token[0];
  if (start === "+") return token[1] === "+" && /^\+\+\p{L}[\p{L}\d_-]*\+\+$/u.test(token);
  if (start !== "[" && start !== "<") return false;
  // A model's own tags are in lower case, and one in a word is a morph like any other.
  return token === "[SPEECH]" || (/^.[A-Z_-]{3,}.$/.test(token) && isTag(token) && !isUnknownToken(token));
}

/** PocketSphinx prints a word's second pronunciation as `word(2)`. */
export function withoutVariantNumber(token: string): string {
  return token[token.length - 1] === ")" ? token.replace(/(?<=.)\(\d+\)$/, "") : token;
}

/**
 * Joins tokens into words. The rule: two neighbours join when either carries a mark that says the word
 * goes on (in the `w` style, when no `<w>` parts them). A mark with nothing to join is dropped, and
 * `<unk>` is always a word of its own. So is a filler, which comes after a word that it interrupts.
 */
export function joinTokens(tokens: string[], { style }: { style: MarkerStyle }): JoinedWord[] {
  const words: JoinedWord[] = [];
  /** The word that the next token may go on with, and whether its last token asked for that. */
  let open: JoinedWord | undefined;
  let goesOn = false;
  let needsSpelling = false;
  let needsMending = false;
  for (let index = 0; index < tokens.length; index++) {
    const token = withoutVariantNumber(tokens[index]);
    if (token === WORD_BOUNDARY) open = undefined;
    else if (isFiller(token)) words.push({ text: token, first: index, last: index });
    else if (!isSilent(token)) {
      const { morph, startsWord, endsWord } = unmark(token, style);
      const alone = isUnknownToken(token);
      if (open && !alone && (style.boundaryToken || goesOn || startsWord === false)) {
        open.text += morph;
        open.last = index;
      } else words.push((open = { text: morph, first: index, last: index }));
      goesOn = endsWord === false;
      if (alone) open = undefined;
      needsMending ||= morph.charCodeAt(0) >= FIRST_JAMO || morph.charCodeAt(morph.length - 1) >= FIRST_JAMO;
      needsSpelling ||=
        morph === "" || isBytePiece(morph) || (style === STYLES.spm && token.includes("▁", 1));
    }
  }
  const spelled = needsSpelling ? words.flatMap((word) => respelled(word, tokens, style)) : words;
  return needsMending ? mended(spelled) : spelled;
}

/** Whether a morph has a jamo or a tie, so that joining may do more than put it beside its neighbours. */
export function mayBeMended(morph: string): boolean {
  return /[\u1100-\u11ff‿]/.test(morph);
}

/** Composes the Hangul syllables that were written by their parts, and puts tied punctuation back on its words. */
function mended(words: JoinedWord[]): JoinedWord[] {
  const result: JoinedWord[] = [];
  let isTied = false;
  for (const word of words) {
    const tied = untie(word.text);
    const text =
      tied?.sign ??
      (word.first < word.last ? word.text.replace(JAMO, (parts) => parts.normalize("NFC")) : word.text);
    const open = isTied || tied?.before ? result.pop() : undefined;
    result.push({ text: (open?.text ?? "") + text, first: (open ?? word).first, last: word.last });
    isTied = tied?.after ?? false;
  }
  return result;
}

/** Decodes byte pieces, and parts the words of a piece such as `▁of▁the`. A word without letters goes. */
function respelled(word: JoinedWord, tokens: string[], style: MarkerStyle): JoinedWord | JoinedWord[] {
  const { text, first, last } = word;
  const hasSpaces = style === STYLES.spm && text.includes("▁");
  // A word that is one token such as "<0x41>" is text about bytes: SentencePiece has a lone ▁ before a byte.
  if (!hasSpaces && (first === last || !text.includes("<0x"))) return text ? word : [];
  const morphs = tokens
    .slice(first, last + 1)
    .map(withoutVariantNumber)
    .filter((token) => !isSilent(token) && !isFiller(token))
    .map((token) => unmark(hasSpaces ? token.replaceAll("▁", " ") : token, style).morph);
  return splitAtSpaces(decodeBytePieces(morphs)).map((part) => ({ text: part, first, last }));
}
