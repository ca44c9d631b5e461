import { SENTENCE_END, SENTENCE_START, UNKNOWN } from "../text/symbols.js";
import type { Marking } from "./mark.js";
import { WORD_BOUNDARY } from "./styles.js";

/** A word, and the first and last of the tokens that spell it. */
export interface JoinedWord {
  text: string;
  first: number;
  last: number;
}

const SILENT = new Set([SENTENCE_START, SENTENCE_END, "<sil>", "<eps>"]);

export function isSilent(token: string): boolean {
  return SILENT.has(token);
}

/** PocketSphinx prints a word's second pronunciation as `word(2)`. */
export function withoutVariantNumber(token: string): string {
  return token.endsWith(")") ? token.replace(/(?<=.)\(\d+\)$/, "") : token;
}

/**
 * Joins tokens into words. The rule: two neighbours join when either carries a mark that says the word
 * goes on (in the `w` style, when no `<w>` parts them). A mark with nothing to join is dropped, and
 * `<unk>` is always a word of its own.
 */
export function joinTokens(tokens: string[], marking: Marking): JoinedWord[] {
  const { boundaryToken } = marking.style;
  const words: JoinedWord[] = [];
  /** The word that the next token may go on with, and whether its last token asked for that. */
  let open: JoinedWord | undefined;
  let goesOn = false;
  tokens.forEach((printed, index) => {
    const token = withoutVariantNumber(printed);
    if (isSilent(token)) return;
    if (token === WORD_BOUNDARY) return void (open = undefined);
    const { morph, startsWord, endsWord } = marking.unmark(token);
    const alone = token === UNKNOWN || token === "<UNK>";
    if (open && !alone && (boundaryToken || goesOn || startsWord === false)) {
      open.text += morph;
      open.last = index;
    } else words.push((open = { text: morph, first: index, last: index }));
    goesOn = endsWord === false;
    if (alone) open = undefined;
  });
  return words.filter((word) => word.text !== "");
}
