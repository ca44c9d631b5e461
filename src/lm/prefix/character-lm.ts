/**
 * Makes a model of units into one of characters. A text's score is that of its likeliest split into units, and as its
 * characters come one by one, every split that may yet be the likeliest is kept. Logarithms are natural.
 *
 * The text may be written as people write it, though the model is of spoken words: a mark ends a word as a space
 * does, a full stop may also end the sentence, and each digit has a flat cost.
 */
import { NO_HISTORY } from "../model/language-model.js";
import { END_ID, START_ID, UNKNOWN_ID } from "../model/vocabulary.js";
import type { CachedModel } from "./cached-model.js";
import { isMark, kindOf, LETTER, STOP, WORD_EDGE } from "./characters.js";
import { childOf, NONE } from "./letter-trie.js";
import { MORE_MORPHS, NUMBER_NODE, type Spellings, WORD_END, WORD_START_NODE } from "./spellings.js";

/** A word that no units spell scores as `<unk>`, but at least this, and then each letter costs more. */
const LEAST_UNKNOWN = -12;
const UNKNOWN_LETTER = { open: -3.5, closed: -1.8 };
/** A letter that the model lacks is read without its accent, or else as a common letter or as none, at this cost. */
const STRANGE_LETTER = -6;
const MOST_STRANGE_SPLITS = 6;
/** A digit stands for a short word. */
const DIGIT = -4;
/** What a model of punctuated text charges to pass over a mark that it does not expect. */
const SKIPPED_MARK = -4;

/** One way to split a text: whole units, and the letters so far of the next. */
class Split {
  constructor(
    readonly state: number,
    readonly node: number,
    /** Of the whole units. */
    public logProb: number,
    public next: Split | undefined,
  ) {}
}

/** All that the language model knows of a text. */
export class CharacterState {
  /** The best score that it may have, with a guess at the unit that is open. It starts as a fraction for V8's layout. */
  lookAhead = -0.5;
  /** The splits whose open unit ends here inside the word. Null until a letter asks for them. */
  closed: Split | undefined | null = null;

  constructor(
    public splits: Split | undefined,
    /** The best state before this word, and a hash of its letters. States that agree in both have much the same future. */
    readonly context: number,
    readonly hash: number,
    /** The score and state if this word is unknown. */
    readonly unknownLogProb: number,
    readonly unknownState: number,
    readonly isInWord: boolean,
  ) {}
}

/** It is cheap to make, so each search has its own. */
export class CharacterLm {
  readonly start: CharacterState;
  private readonly unknownLetter: number;

  constructor(
    private readonly model: CachedModel,
    private readonly spellings: Spellings,
    /** Splits that are this much worse than the best go. */
    private readonly margin: number,
    /** Whether the text is a whole sentence, from `<s>` to `</s>`. */
    private readonly isSentence = true,
  ) {
    this.unknownLetter = UNKNOWN_LETTER[spellings.isOpen ? "open" : "closed"];
    this.start = this.beforeWord(
      isSentence ? this.withSentenceStart(0, undefined) : this.withBoundary(NO_HISTORY, 0, undefined),
    );
  }

  extend(lmState: CharacterState, character: number): CharacterState {
    if (character === WORD_EDGE) return this.endWord(lmState);
    const kind = kindOf(character);
    if (isMark(character) && !this.spellings.letters.has(character)) return this.skipMark(lmState, kind);
    if (lmState.closed === null) lmState.closed = this.close(lmState, MORE_MORPHS);
    let splits = this.follow(lmState, character, 0);
    if (isMark(character)) {
      // The model may know a mark inside words, as in "EU:n", and not after them.
      const cost = this.spellings.isPunctuated ? SKIPPED_MARK : 0;
      for (let split = this.skipMark(lmState, kind).splits; split; split = split.next)
        splits = new Split(split.state, split.node, split.logProb + cost, splits);
    } else if (!splits && !this.spellings.letters.has(character))
      splits = kind === LETTER ? this.passStrangeLetter(lmState, character) : this.passDigit(lmState);

    const { context, hash, unknownLogProb, unknownState } = lmState;
    const nextHash = (Math.imul(hash, 0x9e3779b1) + character) | 0;
    return this.prune(
      new CharacterState(splits, context, nextHash, unknownLogProb + this.unknownLetter, unknownState, true),
    );
  }

  /** The text's score, with its last word closed. */
  finish(lmState: CharacterState, endsSentence = this.isSentence): number {
    const { model } = this;
    if (lmState === this.start) {
      model.advance(NO_HISTORY, START_ID);
      return endsSentence ? model.advance(model.state, END_ID) : 0;
    }
    let best = -Infinity;
    for (let split = this.endWord(lmState).splits; split; split = split.next)
      best = Math.max(best, split.logProb + (endsSentence ? model.advance(split.state, END_ID) : 0));
    return best;
  }

  private endWord(lmState: CharacterState): CharacterState {
    if (!lmState.isInWord) return lmState;
    let splits = this.close(lmState, WORD_END);
    if (!splits || lmState.unknownLogProb > splits.logProb - this.margin)
      splits = this.withBoundary(lmState.unknownState, lmState.unknownLogProb, splits);
    return this.beforeWord(splits);
  }

  /** A full stop may also follow an ordinal or an abbreviation, so the sentence both ends and goes on. */
  private skipMark(lmState: CharacterState, kind: number): CharacterState {
    const ended = this.endWord(lmState);
    if (kind !== STOP || ended === this.start) return ended;
    let splits = this.withSentenceStart(this.finish(ended, true), undefined);
    for (let split = ended.splits; split; split = split.next)
      splits = merged(splits, split.state, split.logProb);
    return this.beforeWord(splits);
  }

  private beforeWord(splits: Split): CharacterState {
    const { model, spellings } = this;
    let best = splits;
    for (let split = splits.next; split; split = split.next) if (split.logProb > best.logProb) best = split;
    // Where units spell nearly everything, the unknown word is a last resort and not worth a look-up.
    const unknown = model.advance(spellings.isOpen ? NO_HISTORY : best.state, UNKNOWN_ID);
    const unknownLogProb = best.logProb + Math.max(unknown, LEAST_UNKNOWN);
    return this.prune(new CharacterState(splits, best.state, 0, unknownLogProb, model.state, false));
  }

  /** Scores the units that end here and allow `follower`. */
  private close({ splits }: CharacterState, follower: number): Split | undefined {
    const { model } = this;
    const { firstUnit, nextUnit, followers, boundary } = this.spellings;
    let closed: Split | undefined;
    for (let split = splits; split; split = split.next) {
      if (split.node === NUMBER_NODE) {
        // The digits have paid for the word's end too, so "12,50" costs no more than "1250".
        const isAfterWord = follower === WORD_END && boundary !== 0;
        if (isAfterWord) model.advance(NO_HISTORY, boundary);
        closed = merged(closed, isAfterWord ? model.state : NO_HISTORY, split.logProb);
      } else if (split.node === WORD_START_NODE && follower === WORD_END)
        closed = merged(closed, split.state, split.logProb);
      else
        for (let unit = firstUnit[split.node]; unit !== 0; unit = nextUnit[unit]) {
          if (!(followers[unit] & follower)) continue;
          const logProb = split.logProb + model.advance(split.state, unit);
          closed =
            follower === WORD_END
              ? this.withBoundary(model.state, logProb, closed)
              : merged(closed, model.state, logProb);
        }
    }
    return closed;
  }

  private withSentenceStart(logProb: number, splits: Split | undefined): Split {
    this.model.advance(NO_HISTORY, START_ID);
    return this.withBoundary(this.model.state, logProb, splits);
  }

  private withBoundary(state: number, logProb: number, splits: Split | undefined): Split {
    const { boundary } = this.spellings;
    if (boundary === 0) return merged(splits, state, logProb);
    logProb += this.model.advance(state, boundary);
    return merged(splits, this.model.state, logProb);
  }

  /** A letter goes on with an open unit, or starts the next. */
  private follow({ splits, closed }: CharacterState, letter: number, logProb: number): Split | undefined {
    const { trie, inside } = this.spellings;
    let followed: Split | undefined;
    for (let split = splits; split; split = split.next) {
      const child = childOf(trie, split.node, letter);
      if (child !== NONE) followed = new Split(split.state, child, split.logProb + logProb, followed);
    }
    const first = closed ? childOf(trie, inside, letter) : NONE;
    for (let split = closed ?? undefined; split && first !== NONE; split = split.next)
      followed = new Split(split.state, first, split.logProb + logProb, followed);
    return followed;
  }

  /** The model forgets what came before a number. An ending may follow it. */
  private passDigit({ splits, closed, unknownLogProb }: CharacterState): Split {
    let best = unknownLogProb;
    for (let split = splits; split; split = split.next)
      if (split.node === WORD_START_NODE) best = Math.max(best, split.logProb);
    for (let split = closed ?? undefined; split; split = split.next) best = Math.max(best, split.logProb);
    return new Split(NO_HISTORY, NUMBER_NODE, best + DIGIT, undefined);
  }

  private passStrangeLetter(lmState: CharacterState, letter: number): Split | undefined {
    const { letters, lookAhead } = this.spellings;
    const plain = String.fromCodePoint(letter).normalize("NFD").codePointAt(0)!;
    if (letters.has(plain)) return this.follow(lmState, plain, STRANGE_LETTER);
    const ways: Split[] = [];
    for (let split = lmState.splits; split; split = split.next)
      ways.push(new Split(split.state, split.node, split.logProb + STRANGE_LETTER, undefined));
    for (const other of this.spellings.commonLetters)
      for (let split = this.follow(lmState, other, STRANGE_LETTER); split; split = split.next)
        ways.push(split);
    const best = ways
      .sort((a, b) => b.logProb + lookAhead[b.node] - a.logProb - lookAhead[a.node])
      .slice(0, MOST_STRANGE_SPLITS);
    best.forEach((split, at) => (split.next = best[at + 1]));
    return best[0];
  }

  /** Sets the look-ahead score, and drops the splits that are far behind. */
  private prune(lmState: CharacterState): CharacterState {
    const { lookAhead } = this.spellings;
    let best = -Infinity;
    for (let split = lmState.splits; split; split = split.next)
      best = Math.max(best, split.logProb + lookAhead[split.node]);
    let kept: Split | undefined;
    for (let split = lmState.splits, next; split; split = next) {
      next = split.next;
      if (split.logProb + lookAhead[split.node] < best - this.margin) continue;
      split.next = kept;
      kept = split;
    }
    lmState.splits = kept;
    lmState.lookAhead = Math.max(best, lmState.unknownLogProb);
    return lmState;
  }
}

/** Of splits between units that agree in state, only the best can matter. */
function merged(splits: Split | undefined, state: number, logProb: number): Split {
  for (let split = splits; split; split = split.next) {
    if (split.state !== state) continue;
    split.logProb = Math.max(split.logProb, logProb);
    return splits!;
  }
  return new Split(state, WORD_START_NODE, logProb, splits);
}
