/** Scores written text as its bytes come, for a search over any model's tokens. Logarithms are natural. */
import { concatenated, textOf } from "../../base/bytes.js";
import { memoize } from "../../base/memoize.js";
import type { LanguageModel } from "../model/language-model.js";
import type { Booster, BoostState } from "./boost.js";
import { CachedModel } from "./cached-model.js";
import { CharacterLm, type CharacterState } from "./character-lm.js";
import { kindOf, LETTER, spell, WORD_EDGE } from "./characters.js";
import { type CaseFolding, fold } from "./folding.js";
import { LookAhead } from "./look-ahead.js";
import type { Spellings } from "./spellings.js";

export interface FusionWeights {
  lmWeight: number;
  /** What a letter earns, before `lmWeight`. Without it every letter would cost, and short texts would win. */
  letterBonus: number;
}

/** What is known of some whole characters. */
interface Characters {
  lmState: CharacterState;
  progress: BoostState | undefined;
  letters: number;
  isInNumber?: boolean;
}

/** It never changes, so any number of hypotheses can go on from it. */
export interface TextState {
  readonly read: Characters;
  /** The last character and what came before it, since an accent may yet follow. */
  readonly last: string;
  readonly beforeLast: Characters;
  /** The bytes of a character that is not yet whole. */
  readonly unfinished: Uint8Array;
}

/** Splits that are this much worse than the best go. */
const SPLIT_MARGIN = 13;
/**
 * Each digit costs as a short word does. The first of a number earns no bonus, or a row of numbers would be a cheap
 * way out of hard speech. The others earn that of this many letters, so that a long number is not cut short.
 */
const LETTERS_OF_DIGIT = 2;
const NO_BYTES = new Uint8Array(0);

/** A language model, ready to score text in any case and with any punctuation. It is slow to make. */
export class WrittenTextModel {
  readonly characterLm: CharacterLm;
  readonly lookAhead: LookAhead;
  readonly spell: (character: string) => { spelling: number[]; letters: number; isDigit?: boolean };

  constructor(
    model: LanguageModel,
    spellings: Spellings,
    readonly folding: CaseFolding,
  ) {
    const cached = new CachedModel(model);
    this.characterLm = new CharacterLm(cached, spellings, SPLIT_MARGIN);
    this.lookAhead = new LookAhead(cached, spellings);
    this.spell = memoize((character) => {
      const spelling = spell(fold(character, folding));
      const isInvisible = /\p{Default_Ignorable_Code_Point}/u.test(character);
      if (isInvisible && !spellings.letters.has(spelling[0])) return { spelling: [], letters: 0 };
      const isLetter = spelling[0] !== WORD_EDGE && kindOf(spelling[0]) === LETTER;
      return { spelling, letters: +isLetter, isDigit: /\p{Nd}/u.test(character) };
    });
  }
}

export class ByteScorer {
  readonly start: TextState;

  constructor(
    private readonly model: WrittenTextModel,
    private readonly booster?: Booster,
  ) {
    const read = { lmState: model.characterLm.start, progress: booster?.start, letters: 0 };
    this.start = { read, last: "", beforeLast: read, unfinished: NO_BYTES };
  }

  extend(state: TextState, bytes: Uint8Array): TextState {
    const all = state.unfinished.length > 0 ? concatenated([state.unfinished, bytes]) : bytes;
    const end = endOfWholeCharacters(all);
    const unfinished = end === all.length ? NO_BYTES : Uint8Array.from(all.subarray(end));
    return this.withText(state, textOf(all, 0, end), unfinished);
  }

  /** The score so far. It has a guess at the open morph, and a share of the bonus of a term that is under way. */
  scoreOf({ read }: TextState, { lmWeight, letterBonus }: FusionWeights): number {
    if (read === this.start.read) return 0;
    const { earned = 0, loan = 0 } = read.progress ?? {};
    return (
      lmWeight * (this.model.lookAhead.scoreOf(read.lmState) + letterBonus * read.letters) + earned + loan
    );
  }

  /** The score if the text ends here. */
  finalScoreOf(state: TextState, { lmWeight, letterBonus }: FusionWeights, endsSentence: boolean): number {
    const { lmState, progress, letters } = this.withText(state, textOf(state.unfinished), NO_BYTES).read;
    const earned = progress ? this.booster!.extend(progress, WORD_EDGE).earned : 0;
    return lmWeight * (this.model.characterLm.finish(lmState, endsSentence) + letterBonus * letters) + earned;
  }

  private withText({ read, last, beforeLast }: TextState, text: string, unfinished: Uint8Array): TextState {
    for (const character of text) {
      const composed = character >= "\u0300" ? (last + character).normalize("NFC") : "";
      const isComposed = last !== "" && [...composed].length === 1;
      if (!isComposed) beforeLast = read;
      last = isComposed ? composed : character;
      read = this.withCharacter(beforeLast, last);
    }
    return { read, last, beforeLast, unfinished };
  }

  private withCharacter(
    { lmState, progress, letters, isInNumber }: Characters,
    character: string,
  ): Characters {
    const spelled = this.model.spell(character);
    for (const code of spelled.spelling) {
      lmState = this.model.characterLm.extend(lmState, code);
      progress &&= this.booster!.extend(progress, code);
    }
    letters += spelled.isDigit && isInNumber ? LETTERS_OF_DIGIT : spelled.letters;
    return { lmState, progress, letters, isInNumber: spelled.isDigit };
  }
}

/** Where a UTF-8 sequence starts that lacks its last bytes, or else the end. */
function endOfWholeCharacters(bytes: Uint8Array): number {
  for (let at = bytes.length - 1; at >= Math.max(bytes.length - 3, 0); at--) {
    // The ones that a first byte starts with count the character's bytes.
    const ones = Math.clz32(~(bytes[at] << 24));
    if (ones !== 1) return at + ones > bytes.length ? at : bytes.length;
  }
  return bytes.length;
}
