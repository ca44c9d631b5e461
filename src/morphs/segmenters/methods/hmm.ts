import type { Spelling } from "../../../text/normalize/spelling.js";
import { MorphTrie } from "../morph-trie.js";
import type { Segmenter } from "../segmenter.js";

/** Costs are in nats. In `transitions`, a square with a row for each source, the last state is the word's edge. */
export interface Hmm {
  states: string[];
  morphs: string[];
  /** By morph, then state. */
  emissions: ArrayLike<number>;
  transitions: ArrayLike<number>;
}

/** A morph with its state. `index` is -1 for a letter that is no morph. */
export interface TaggedMorph {
  morph: string;
  index: number;
  state: number;
}

/** The most that anything costs, so that every word has some analysis. */
export const LAST_RESORT = 200;

/** The likeliest morphs and states of a word. */
export class HmmSegmenter implements Segmenter {
  private readonly trie: MorphTrie;

  constructor(
    private readonly hmm: Hmm,
    private readonly spelling: Spelling,
  ) {
    this.trie = new MorphTrie(hmm.morphs);
  }

  split(word: string): string[] {
    return this.decode(word).map(({ morph }) => morph);
  }

  describe(word: string): string[] {
    return this.decode(word).map(({ morph, state }) => `${morph}/${this.hmm.states[state]}`);
  }

  /** With `cuts`, only the states are chosen. */
  decode(word: string, cuts?: number[]): TaggedMorph[] {
    const { emissions, transitions } = this.hmm;
    const edge = this.hmm.states.length;
    const width = edge + 1;
    const edges = cuts ? [0, ...cuts, word.length] : this.spelling.edges(word);
    const last = edges.length - 1;
    // For each edge and state: the best cost of ending a morph there, and that morph's start, entry and state before.
    const costs = new Array<number>(edges.length * width).fill(Infinity);
    const back = new Array<number>(3 * costs.length).fill(0);
    const entering = new Array<number>(width).fill(0);
    const source = new Array<number>(width).fill(0);
    costs[edge] = 0;
    for (let start = 0; start <= last; start++) {
      for (let to = 0; to < width; to++) {
        entering[to] = Infinity;
        for (let from = 0; from < width; from++) {
          const cost = costs[start * width + from] + Math.min(transitions[from * width + to], LAST_RESORT);
          if (cost < entering[to]) [entering[to], source[to]] = [cost, from];
        }
      }
      for (let end = start + 1, node = 0; end <= (cuts ? Math.min(start + 1, last) : last); end++) {
        for (let at = edges[end - 1]; at < edges[end] && node >= 0; at++)
          node = this.trie.child(node, this.trie.codeOf(word.charCodeAt(at))) || -1;
        const index = node < 0 ? -1 : this.trie.entryAt(node) - 1;
        for (let state = 0; state < edge && (index >= 0 || end === start + 1); state++) {
          const cost =
            entering[state] +
            (index < 0 ? LAST_RESORT : Math.min(emissions[index * edge + state], LAST_RESORT));
          const cell = end * width + state;
          if (cost >= costs[cell]) continue;
          costs[cell] = cost;
          back[3 * cell] = start;
          back[3 * cell + 1] = index;
          back[3 * cell + 2] = source[state];
        }
        if (node < 0) break;
      }
    }
    const path: TaggedMorph[] = [];
    for (let end = last, state = source[edge]; end > 0;) {
      const at = 3 * (end * width + state);
      path.push({ morph: word.slice(edges[back[at]], edges[end]), index: back[at + 1], state });
      [end, state] = [back[at], back[at + 2]];
    }
    return path.reverse();
  }
}

/** The costs of moving on from each state, by relative frequency. */
export function transitionCosts(counts: ArrayLike<number>, width: number): Float64Array {
  const totals = new Float64Array(width);
  for (let at = 0; at < counts.length; at++) totals[Math.floor(at / width)] += counts[at];
  return Float64Array.from(counts, (count, at) =>
    count > 0 ? Math.log(totals[Math.floor(at / width)] / count) : Infinity,
  );
}
