/**
 * Favours listed words and phrases. A part of a term's bonus is lent as its letters come, so that it stays in a
 * search, and the bonus is earned only when the term is whole.
 */
import { withRoom } from "../../base/math/arrays.js";
import { isMark, spell, WORD_EDGE } from "./characters.js";
import { addSpelling, childOf, type LetterTrie, newTrie, NONE } from "./letter-trie.js";

/** A word or phrase, folded and spelled as the recognizer writes it. */
export interface Boost {
  text: string;
  /** What it adds to the score. */
  bonus: number;
  /** Whether any ending may follow it. */
  isStem: boolean;
}

export interface BoostState {
  /** Of the terms that are under way. */
  nodes: number[];
  earned: number;
  /** The share of the best term that is under way, and the most that it may yet earn. */
  loan: number;
  reach: number;
  isInWord: boolean;
}

const ROOT = 0;

export class Booster {
  readonly start: BoostState;
  private readonly trie: LetterTrie = newTrie(1);
  // By node.
  private gains = new Float64Array(1);
  private loans = new Float64Array(1);
  private reaches = new Float64Array(1);

  constructor(boosts: readonly Boost[]) {
    // A stem comes before the longer terms that start with it.
    const sorted = boosts.toSorted((a, b) => a.text.length - b.text.length || +b.isStem - +a.isStem);
    for (const boost of sorted) this.add(boost);
    this.start = { nodes: [ROOT], earned: 0, loan: 0, reach: this.reaches[ROOT], isInWord: false };
  }

  /** The most that one term adds. */
  get largestBonus(): number {
    return this.reaches[ROOT];
  }

  /** Whether a term that is under way, or one that starts here, may go on or end with `characters`. */
  goesOn({ nodes }: BoostState, characters: number[]): boolean {
    const mayEndWord = isMark(characters[0]);
    for (const node of nodes) {
      if (childOf(this.trie, node, characters[0]) !== NONE) return true;
      if (mayEndWord && childOf(this.trie, node, WORD_EDGE) !== NONE) return true;
    }
    return characters[0] === WORD_EDGE && childOf(this.trie, ROOT, characters[1]) !== NONE;
  }

  extend(progress: BoostState, character: number): BoostState {
    if (character === WORD_EDGE) return progress.isInWord ? this.advance(progress, [], true) : progress;
    const mayEndWord = isMark(character);
    if (mayEndWord && !progress.isInWord) return progress;
    if (!mayEndWord && progress.nodes.length === 0) return progress;
    // A mark may be a part of a term, and it may end one.
    return this.advance(progress, this.childrenOf(progress.nodes, character), mayEndWord);
  }

  private advance(progress: BoostState, nodes: number[], endsWord: boolean): BoostState {
    if (endsWord) nodes.push(...this.childrenOf(progress.nodes, WORD_EDGE), ROOT);
    let { earned } = progress;
    let [loan, reach] = [0, 0];
    for (const node of nodes) {
      earned += this.gains[node];
      loan = Math.max(loan, this.loans[node]);
      reach = Math.max(reach, this.reaches[node]);
    }
    return { nodes, earned, loan, reach, isInWord: !endsWord };
  }

  private childrenOf(nodes: number[], character: number): number[] {
    const children: number[] = [];
    for (const node of nodes) {
      const child = childOf(this.trie, node, character);
      if (child !== NONE) children.push(child);
    }
    return children;
  }

  private add({ text, bonus, isStem }: Boost): void {
    const spelling = spell(text);
    const path = addSpelling(this.trie, ROOT, isStem ? spelling : [...spelling, WORD_EDGE]);
    const { size } = this.trie;
    const gains = (this.gains = withRoom(this.gains, size));
    const loans = (this.loans = withRoom(this.loans, size));
    const reaches = (this.reaches = withRoom(this.reaches, size));
    // What the stems of its last word have earned counts toward its bonus, so that a word is boosted once.
    const lastWord = spelling.lastIndexOf(WORD_EDGE) + 1;
    let earned = 0;
    path.forEach((node, at) => {
      if (at > lastWord) earned += gains[node];
      if (at === path.length - 1)
        gains[node] += bonus < 0 ? bonus - Math.min(earned, 0) : Math.max(bonus - earned, 0);
      else {
        loans[node] = Math.max(loans[node], (bonus * at) / spelling.length - earned);
        reaches[node] = Math.max(reaches[node], bonus - earned);
      }
    });
  }
}
