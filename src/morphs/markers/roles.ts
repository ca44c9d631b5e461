/** What a token does in a sentence: the one statement of the rule of joining. */

import { isTag, SENTENCE_END, SENTENCE_START, UNKNOWN } from "../../text/symbols.js";
import { unmark, type Unmarked } from "./mark.js";
import { type MarkerStyle, STYLES, WORD_BOUNDARY } from "./styles.js";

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

/** Which of a recognizer's tags the tokens may have. Whatever else looks like one is text. */
export interface Tags {
  /** `<sil>` and `<eps>`, which say nothing. */
  silences: boolean;
  /** PocketSphinx's `word(2)`. */
  variantNumbers: boolean;
  /** Our own `s#2`, from `--tag-pronunciations`. */
  pronunciations: boolean;
}

export const ALL_TAGS: Tags = { silences: true, variantNumbers: true, pronunciations: true };
export const NO_TAGS: Tags = { silences: false, variantNumbers: false, pronunciations: false };

/** How tokens are to be read. */
export interface Joining {
  style: MarkerStyle;
  /** By default all of them. */
  tags?: Tags;
}

/** What a token does in a sentence. */
export interface TokenRole extends Unmarked {
  /** A `boundary` is `<w>`. Neither it nor an `unknown` word joins its neighbours, and the last two kinds are passed over. */
  kind: "morph" | "boundary" | "unknown" | "filler" | "silent";
  joinsPrevious: boolean;
  joinsNext: boolean;
}

export function roleOf(written: string, { style, tags = ALL_TAGS }: Joining): TokenRole {
  const token = withoutTag(written, style, tags);
  const kind = kindOfToken(token, tags);
  if (kind !== "morph") {
    const morph = kind === "boundary" || kind === "silent" ? "" : token;
    return { kind, morph, startsWord: true, endsWord: true, joinsPrevious: false, joinsNext: false };
  }
  // A piece such as ▁of▁the holds the start of another word.
  const spaced = style === STYLES.spm && token.includes("▁", 1) ? token.replace(/(?<=.)▁/g, " ") : token;
  const { morph, startsWord, endsWord } = unmark(
    spaced,
    style,
    !tags.pronunciations && !hasPlusMark(token, style),
  );
  const joinsNext = style.boundaryToken === true || endsWord === false;
  return { kind, morph, startsWord, endsWord, joinsPrevious: startsWord === false, joinsNext };
}

/**
 * The rule of joining: two neighbours join when either carries a mark that says that the word goes on.
 * In the `w` style they join unless `<w>` separates them.
 */
export function areJoined(previous: TokenRole, next: TokenRole): boolean {
  return previous.kind === "morph" && next.kind === "morph" && (previous.joinsNext || next.joinsPrevious);
}

/** A number after a mark can only be a tag, in any format. */
export function withoutTag(token: string, { suffix }: MarkerStyle, tags: Tags): string {
  const bare = withoutVariantNumber(token);
  if (bare === token || tags.variantNumbers || bare === WORD_BOUNDARY) return bare;
  return suffix && bare.length > suffix.mark.length && bare.endsWith(suffix.mark) ? bare : token;
}

function kindOfToken(token: string, { silences }: Tags): TokenRole["kind"] {
  if (token[0] !== "<") return isFiller(token) ? "filler" : "morph";
  if (token === WORD_BOUNDARY) return "boundary";
  if (isUnknownToken(token)) return "unknown";
  if (isSilent(token))
    return silences || token === SENTENCE_START || token === SENTENCE_END ? "silent" : "filler";
  return isFiller(token) ? "filler" : "morph";
}

/** A token with our own mark has our escapes too, so `#2` in it can only be a tag. */
function hasPlusMark(token: string, { prefix, suffix }: MarkerStyle): boolean {
  return (prefix?.mark === "+" && token[0] === "+") || (suffix?.mark === "+" && token.endsWith("+"));
}
