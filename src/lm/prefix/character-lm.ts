/**
 * Makes a model of units into one of letters. A text's score is that of its likeliest split into units, and as its letters come
 * one by one, every split that may yet be the likeliest is kept. Logarithms are natural.
 */
import { type LanguageModel, NO_HISTORY, Step } from "../../lm/model/language-model.js";
import { END_ID, START_ID, UNKNOWN_ID } from "../../lm/model/vocabulary.js";
import { WORD_EDGE } from "./folding.js";
import { childOf, NONE } from "./letter-trie.js";
import { MORE_MORPHS, type Spellings, WORD_END, WORD_START_NODE } from "./spellings.js";

/** A word that no units spell scores as `<unk>`, but at least this, and then each letter costs more. */
const LEAST_UNKNOWN = -12;
const UNKNOWN_LETTER = { open: -3.5, closed: -1.8 };
/** A letter that the model lacks is read without its accent, or else as a common letter or as none, at this cost. */
const STRANGE_LETTER = -6;
const MOST_STRANGE_SPLITS = 6;

const CACHE_BITS = 14;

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
    readonly words: number,
    readonly isInWord: boolean,
  ) {}
}

export class CharacterLm {
  /** Splits that are this much worse than the best go. */
  margin = Infinity;
  private readonly step = new Step();
  private readonly unknownLetter: number;
  /** The last answer for each slot: its state, unit and next state, and its score. */
  private readonly asked = new Int32Array(3 << CACHE_BITS).fill(-1);
  private readonly answers = new Float64Array(1 << CACHE_BITS);

  constructor(
    private readonly model: LanguageModel,
    private readonly spellings: Spellings,
  ) {
    this.unknownLetter = UNKNOWN_LETTER[spellings.isOpen ? "open" : "closed"];
  }

  start(): CharacterState {
    this.advance(NO_HISTORY, START_ID);
    return this.beforeWord(this.withBoundary(this.step.state, 0, undefined), 0);
  }

  extend(lmState: CharacterState, letter: number): CharacterState {
    if (letter === WORD_EDGE) return lmState.isInWord ? this.endWord(lmState) : lmState;
    if (lmState.closed === null) lmState.closed = this.close(lmState, MORE_MORPHS);
    let splits = this.follow(lmState, letter, 0);
    if (!splits && !this.spellings.letters.has(letter)) splits = this.passStrangeLetter(lmState, letter);

    const { context, hash, unknownLogProb, unknownState, words, isInWord } = lmState;
    const nextHash = (Math.imul(hash, 0x9e3779b1) + letter) | 0;
    return this.prune(
      new CharacterState(
        splits,
        context,
        nextHash,
        unknownLogProb + this.unknownLetter,
        unknownState,
        words + +!isInWord,
        true,
      ),
    );
  }

  /** The text's score as a whole sentence. */
  finish(lmState: CharacterState): number {
    let best = -Infinity;
    if (lmState.words === 0) {
      this.advance(NO_HISTORY, START_ID);
      return this.advance(this.step.state, END_ID);
    }
    for (let split = this.extend(lmState, WORD_EDGE).splits; split; split = split.next)
      best = Math.max(best, split.logProb + this.advance(split.state, END_ID));
    return best;
  }

  private endWord(lmState: CharacterState): CharacterState {
    let splits = this.close(lmState, WORD_END);
    if (!splits || lmState.unknownLogProb > splits.logProb - this.margin)
      splits = this.withBoundary(lmState.unknownState, lmState.unknownLogProb, splits);
    return this.beforeWord(splits, lmState.words);
  }

  private beforeWord(splits: Split, words: number): CharacterState {
    let best = splits;
    for (let split = splits.next; split; split = split.next) if (split.logProb > best.logProb) best = split;
    // Where units spell nearly everything, the unknown word is a last resort and not worth a look-up.
    const unknown =
      best.logProb +
      Math.max(this.advance(this.spellings.isOpen ? NO_HISTORY : best.state, UNKNOWN_ID), LEAST_UNKNOWN);
    return this.prune(new CharacterState(splits, best.state, 0, unknown, this.step.state, words, false));
  }

  /** Scores the units that end here and allow `follower`. */
  private close({ splits }: CharacterState, follower: number): Split | undefined {
    const { firstUnit, nextUnit, followers } = this.spellings;
    let closed: Split | undefined;
    for (let split = splits; split; split = split.next) {
      for (let unit = firstUnit[split.node]; unit !== 0; unit = nextUnit[unit]) {
        if (!(followers[unit] & follower)) continue;
        const logProb = split.logProb + this.advance(split.state, unit);
        closed =
          follower === WORD_END
            ? this.withBoundary(this.step.state, logProb, closed)
            : merged(closed, this.step.state, logProb);
      }
    }
    return closed;
  }

  private withBoundary(state: number, logProb: number, splits: Split | undefined): Split {
    const { boundary } = this.spellings;
    if (boundary === 0) return merged(splits, state, logProb);
    logProb += this.advance(state, boundary);
    return merged(splits, this.step.state, logProb);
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

  /** Returns the unit's score, and leaves the next state in `step`. */
  private advance(state: number, unit: number): number {
    const { asked, answers, step } = this;
    const slot = Math.imul(Math.imul(state, 0x9e3779b1) ^ unit, 0x85ebca6b) >>> (32 - CACHE_BITS);
    if (asked[3 * slot] === state && asked[3 * slot + 1] === unit) step.state = asked[3 * slot + 2];
    else {
      this.model.advance(state, unit, step);
      asked[3 * slot] = state;
      asked[3 * slot + 1] = unit;
      asked[3 * slot + 2] = step.state;
      answers[slot] = Math.LN10 * step.logProb;
    }
    return answers[slot];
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
