/** Joins tokens into words, one token at a time. */

import { untie } from "../../text/normalize/punctuation.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { decodeBytePieces, isBytePiece } from "./byte-pieces.js";
import { areJoined, type Joining, roleOf, type TokenRole } from "./roles.js";
import { type MarkerStyle, STYLES } from "./styles.js";

/** A word, and the first and last of the tokens that spell it. */
export interface JoinedWord {
  text: string;
  first: number;
  last: number;
  /** Set if its first token says that it goes on with a word. */
  lacksStart?: boolean;
}

/** Neither these nor the tie of punctuation come before this character. */
const FIRST_JAMO = 0x1100;
const JAMO = /[\u1100-\u11ff]+/g;

/** A mark with nothing to join is dropped. A filler is a word of its own, and comes after a word that it interrupts. */
export class Joiner {
  private words: JoinedWord[] = [];
  private count = 0;
  private open?: JoinedWord;
  private previous?: TokenRole;
  private morphs: string[] = [];
  private fillers: JoinedWord[] = [];
  private isPlain = true;
  private isTied = false;

  constructor(private readonly joining: Joining) {}

  /** How many tokens wait for the open word to end. */
  get waiting(): number {
    return this.open ? this.morphs.length + this.fillers.length : 0;
  }

  push(token: string): void {
    const index = this.count++;
    const role = roleOf(token, this.joining);
    const { kind, morph } = role;
    if (kind === "silent") return;
    if (kind === "filler") {
      const filler = { text: morph, first: index, last: index };
      return this.open ? void this.fillers.push(filler) : this.emit(filler, true);
    }
    if (this.open && areJoined(this.previous!, role)) {
      this.open.text += morph;
      this.open.last = index;
      this.morphs.push(morph);
    } else {
      this.close();
      if (kind === "boundary") return;
      this.open = { text: morph, first: index, last: index };
      if (role.joinsPrevious) this.open.lacksStart = true;
      this.morphs = [morph];
    }
    this.previous = role;
    this.isPlain &&= isPlainMorph(morph, this.joining.style);
  }

  /** The words that no later token can change. Tied punctuation may yet join the last one. */
  takeFinished(): JoinedWord[] {
    return this.words.splice(0, this.words.length - 1);
  }

  /** The rest of the words. */
  finish(): JoinedWord[] {
    this.close();
    const { words } = this;
    this.words = [];
    this.isTied = false;
    return words;
  }

  private close(): void {
    const { open, isPlain } = this;
    if (!open) return;
    if (isPlain) this.emit(open, true);
    else for (const text of this.respelled(open)) this.emit({ ...open, text }, false);
    this.open = undefined;
    this.isPlain = true;
    if (this.fillers.length > 0) for (const filler of this.fillers.splice(0)) this.emit(filler, true);
  }

  /** Decodes byte pieces, composes Hangul, and separates the words of a piece such as `▁of▁the`. */
  private respelled({ text, first, last }: JoinedWord): string[] {
    // A word that is one token such as "<0x41>" is text about bytes: SentencePiece has a lone ▁ before a byte.
    const whole =
      first < last ? decodeBytePieces(this.morphs).replace(JAMO, (parts) => parts.normalize("NFC")) : text;
    return splitAtSpaces(whole);
  }

  /** Puts tied punctuation back on its words. */
  private emit(word: JoinedWord, isPlain: boolean): void {
    const tied = isPlain ? undefined : untie(word.text);
    const before = this.isTied || tied?.before ? this.words.pop() : undefined;
    const text = (before?.text ?? "") + (tied?.sign ?? word.text);
    this.words.push(before || tied ? { ...(before ?? word), text, last: word.last } : word);
    this.isTied = tied?.after ?? false;
  }
}

/** Whether joining does no more than put the morph beside its neighbours. */
export function isPlainMorph(morph: string, style: MarkerStyle): boolean {
  if (morph === "" || isBytePiece(morph) || (style === STYLES.spm && morph.includes(" "))) return false;
  const mayBeMended = morph.charCodeAt(0) >= FIRST_JAMO || morph.charCodeAt(morph.length - 1) >= FIRST_JAMO;
  return !mayBeMended || !/[\u1100-\u11ff‿]/.test(morph);
}

export function joinTokens(tokens: string[], joining: Joining): JoinedWord[] {
  const joiner = new Joiner(joining);
  for (const token of tokens) joiner.push(token);
  return joiner.finish();
}
