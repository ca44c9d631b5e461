/**
 * The probability of a text whose last unit is still open: that of its whole units, times that of all the units that
 * the open one may become. `CharacterState.lookAhead` is a quicker guess by unigrams, which serves a wide beam. A
 * beam of five needs the context too.
 */
import { entryOf } from "../../base/math/arrays.js";
import { Heap } from "../../base/math/heap.js";
import { NO_HISTORY } from "../model/language-model.js";
import type { CachedModel } from "./cached-model.js";
import type { CharacterState } from "./character-lm.js";
import { NONE } from "./letter-trie.js";
import { NUMBER_NODE, type Spellings, WORD_START_NODE } from "./spellings.js";

/** So many of the units that the open one may become are scored in context. */
const SCORED_UNITS = 12;
const MOST_REMEMBERED_NODES = 100_000;

interface Completions {
  /** The commonest at or below a node, and their unigram probabilities. */
  units: number[];
  unigrams: number[];
  /** The unigram probability of all the others together. */
  rest: number;
}

export class LookAhead {
  /** By node: the unigram probability of all units at or below it. */
  private readonly masses: Float64Array;
  private readonly completions = new Map<number, Completions>();

  constructor(
    private readonly model: CachedModel,
    private readonly spellings: Spellings,
  ) {
    const { trie, firstUnit, nextUnit } = spellings;
    const masses = (this.masses = new Float64Array(trie.size));
    // A child is numbered after its parent.
    for (let node = trie.size - 1; node >= 0; node--) {
      for (let unit = firstUnit[node]; unit !== 0; unit = nextUnit[unit])
        masses[node] += Math.exp(model.advance(NO_HISTORY, unit));
      for (let child = trie.firstChild[node]; child !== NONE; child = trie.nextSibling[child])
        masses[node] += masses[child];
    }
  }

  /** As a natural logarithm. */
  scoreOf(lmState: CharacterState): number {
    let best = lmState.unknownLogProb;
    for (let split = lmState.splits; split; split = split.next) {
      if (split.logProb <= best) continue;
      const isOpen = split.node !== WORD_START_NODE && split.node !== NUMBER_NODE;
      best = Math.max(best, split.logProb + (isOpen ? this.logMass(split.state, split.node) : 0));
    }
    return best;
  }

  /** The units that are not scored are taken to back off, as the scored one that gains least from the context does. */
  private logMass(state: number, node: number): number {
    if (this.completions.size > MOST_REMEMBERED_NODES) this.completions.clear();
    const { units, unigrams, rest } = entryOf(this.completions, node, () => this.commonestBelow(node));
    let [mass, backOff] = [0, 1];
    for (let at = 0; at < units.length; at++) {
      const probability = Math.exp(this.model.advance(state, units[at]));
      mass += probability;
      if (probability < backOff * unigrams[at]) backOff = probability / unigrams[at];
    }
    return Math.log(mass + backOff * rest);
  }

  /** A best-first search, as each node knows the best unigram below it. */
  private commonestBelow(root: number): Completions {
    const { trie, firstUnit, nextUnit, lookAhead } = this.spellings;
    const found: Completions = { units: [], unigrams: [], rest: 0 };
    const queue = new Heap<{ logProb: number; node?: number; unit?: number }>(({ logProb }) => logProb);
    queue.push({ logProb: 0, node: root });
    for (let next; (next = queue.pop());) {
      const { logProb, node, unit } = next;
      if (found.units.length === SCORED_UNITS)
        found.rest += node === undefined ? Math.exp(logProb) : this.masses[node];
      else if (node === undefined) {
        found.units.push(unit!);
        found.unigrams.push(Math.exp(logProb));
      } else {
        for (let unit = firstUnit[node]; unit !== 0; unit = nextUnit[unit])
          queue.push({ logProb: this.model.advance(NO_HISTORY, unit), unit });
        for (let child = trie.firstChild[node]; child !== NONE; child = trie.nextSibling[child])
          queue.push({ logProb: lookAhead[child], node: child });
      }
    }
    return found;
  }
}
