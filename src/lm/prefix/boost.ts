/** Favours listed words and phrases. A bonus grows as their letters come, so that they stay in the beam, and is kept only if they end. */
import { splitAtSpaces } from "../../text/symbols.js";
import { spell, WORD_EDGE } from "./folding.js";
import { addSpelling, childOf, type LetterTrie, newTrie, NONE } from "./letter-trie.js";

/** A word or phrase as the labels spell it, and what it adds to the score. */
export type Boost = [text: string, bonus: number];

export interface BoostState {
  /** Of the phrases that are under way. */
  nodes: number[];
  earned: number;
  /** With the share of the best phrase that is under way. */
  lookAhead: number;
}

const ROOT = 0;

export class Booster {
  readonly start: BoostState = { nodes: [ROOT], earned: 0, lookAhead: 0 };
  private readonly trie: LetterTrie = newTrie(1);
  // By node.
  private readonly shares: number[] = [0];
  private readonly bonuses = new Map<number, number>();

  constructor(boosts: Boost[]) {
    for (const [text, bonus] of boosts) {
      const path = addSpelling(this.trie, ROOT, spell(`${text} `));
      const letters = path.length - 2;
      path.forEach(
        (node, at) =>
          (this.shares[node] = Math.max(this.shares[node] ?? 0, at > letters ? 0 : (bonus * at) / letters)),
      );
      this.bonuses.set(path[letters + 1], bonus);
    }
  }

  /** An `EDGE` must come only after a letter. */
  extend(progress: BoostState, letter: number): BoostState {
    if (progress.nodes.length === 0 && letter !== WORD_EDGE) return progress;
    const nodes = progress.nodes
      .map((node) => childOf(this.trie, node, letter))
      .filter((node) => node !== NONE);
    let { earned } = progress;
    let share = 0;
    for (const node of nodes) {
      earned += this.bonuses.get(node) ?? 0;
      share = Math.max(share, this.shares[node]);
    }
    if (letter === WORD_EDGE) nodes.push(ROOT);
    return { nodes, earned, lookAhead: earned + share };
  }
}

export function boostedText(phrase: string): string {
  return splitAtSpaces(phrase)
    .map((word) => word.replace(/^\p{P}{1,9}|\p{P}{1,9}$/gu, ""))
    .filter(Boolean)
    .join(" ");
}
