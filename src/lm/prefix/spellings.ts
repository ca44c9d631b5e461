/** A language model's units by their spelling, whatever their marker. */
import { tally, withRoom } from "../../base/math/arrays.js";
import { type LanguageModel, NO_HISTORY, Step } from "../model/language-model.js";
import { SPECIAL_UNITS } from "../model/vocabulary.js";
import type { Marking, Unmarked } from "../../morphs/markers/mark.js";
import { WORD_BOUNDARY } from "../../morphs/markers/styles.js";
import { isTag } from "../../text/symbols.js";
import { spell } from "./characters.js";
import { type CaseFolding, fold } from "./folding.js";
import { addSpelling, childOf, type LetterTrie, newTrie } from "./letter-trie.js";

/** The root of the units that can start a word. */
export const WORD_START_NODE = 0;
/** Where a text stands after a digit that the model lacks. It has no children. */
export const NUMBER_NODE = 2;
const ROOTS = 3;
/** What may follow a unit, as bits. */
export const [MORE_MORPHS, WORD_END] = [1, 2];
const COMMON_LETTERS = 12;
/** In punctuated text, the units with a comma or a full stop have more than this of the probability. */
const LEAST_PUNCTUATION = 0.005;

/** What a model's units mean. */
export interface UnitMeanings {
  /** By unit. Symbols and tags have no morph. */
  morphs: (Unmarked | undefined)[];
  /** Whether the units that start a word differ from those that go on with one. */
  marksStarts: boolean;
  /** The id of the unit that stands between words, or 0 if there is none. */
  boundary: number;
}

export interface Spellings {
  trie: LetterTrie;
  /** The root of the units that can go on with a word. */
  inside: number;
  /** By node: the natural logarithm of the best unigram at or below it. */
  lookAhead: Float32Array;
  /** By node, a unit that is spelled so, or 0. By unit, the next such. */
  firstUnit: Int32Array;
  nextUnit: Int32Array;
  followers: Uint8Array;
  boundary: number;
  letters: Set<number>;
  /** Those that are in the most spellings. */
  commonLetters: number[];
  /** Whether nearly any word can be put together from units. */
  isOpen: boolean;
  /** Whether the model is of text with commas and full stops. */
  isPunctuated: boolean;
}

export function meaningsOf(units: string[], marking: Marking): UnitMeanings {
  const { prefix, boundaryToken } = marking.style;
  return {
    morphs: units.map((unit, id) =>
      id < SPECIAL_UNITS || unit === WORD_BOUNDARY || isTag(unit) ? undefined : marking.unmark(unit),
    ),
    marksStarts: prefix !== undefined,
    boundary: boundaryToken ? Math.max(units.indexOf(WORD_BOUNDARY), 0) : 0,
  };
}

export function spellingsOf(
  model: LanguageModel,
  { morphs, marksStarts, boundary }: UnitMeanings,
  folding: CaseFolding,
): Spellings {
  const trie = newTrie(ROOTS);
  const inside = marksStarts ? 1 : WORD_START_NODE;
  const [nextUnit, followers] = [new Int32Array(morphs.length), new Uint8Array(morphs.length)];
  let [lookAhead, firstUnit] = [new Float32Array(ROOTS), new Int32Array(ROOTS)];
  let punctuation = 0;
  const step = new Step();
  morphs.forEach((unit, id) => {
    // A mark alone, such as SentencePiece's `▁`, can only open a word.
    if (!unit || (unit.morph === "" && unit.startsWord !== true)) return;
    model.advance(NO_HISTORY, id, step);
    if (/[.,]/.test(unit.morph)) punctuation += 10 ** step.logProb;
    const newNodes = trie.size;
    const path = addSpelling(
      trie,
      unit.startsWord === false ? inside : WORD_START_NODE,
      spell(fold(unit.morph, folding)),
    );
    lookAhead = withRoom(lookAhead, trie.size).fill(-Infinity, newNodes, trie.size);
    for (const node of path) lookAhead[node] = Math.max(lookAhead[node], Math.LN10 * step.logProb);
    firstUnit = withRoom(firstUnit, trie.size);
    nextUnit[id] = firstUnit[path[path.length - 1]];
    firstUnit[path[path.length - 1]] = id;
    followers[id] = (unit.endsWord === true ? 0 : MORE_MORPHS) | (unit.endsWord === false ? 0 : WORD_END);
  });
  const uses = new Map<number, number>();
  for (const letter of trie.letters.subarray(ROOTS, trie.size)) tally(uses, letter);
  const letters = new Set(uses.keys());
  const commonLetters = [...letters]
    .sort((a, b) => uses.get(b)! - uses.get(a)! || a - b)
    .slice(0, COMMON_LETTERS);
  const goesOn = (letter: number): boolean => {
    const node = childOf(trie, inside, letter);
    for (let unit = node && firstUnit[node]; unit !== 0; unit = nextUnit[unit])
      if (followers[unit] & MORE_MORPHS) return true;
    return false;
  };
  const isOpen =
    [...letters].filter(goesOn).length > letters.size / 2 &&
    !(boundary && areWords(model, morphs.length, boundary));
  return {
    trie,
    inside,
    lookAhead,
    firstUnit,
    nextUnit,
    followers,
    boundary,
    letters,
    commonLetters,
    isOpen,
    isPunctuated: punctuation > LEAST_PUNCTUATION,
  };
}

/** The `w` style has no mark that tells a word from a morph, but a word is mostly followed by `<w>`. */
function areWords(model: LanguageModel, units: number, boundary: number): boolean {
  const step = new Step();
  let surplus = 0;
  for (let unit = SPECIAL_UNITS; unit < units; unit += Math.ceil(units / 500)) {
    model.advance(NO_HISTORY, unit, step);
    model.advance(step.state, boundary, step);
    surplus += 10 ** step.logProb - 0.5;
  }
  return surplus > 0;
}
