import { Random, scramble } from "../../../../base/math/random.js";
import type { Task } from "../../../../system/threads/task.js";
import { LONGEST_TRAINING_WORD } from "../../segmenter.js";
import { type Counts, HIDDEN_STATES, WIDTH, nextTransitionCosts } from "./model.js";
import type { SharedWords } from "./words.js";

export interface ResegmentInput {
  words: SharedWords;
  /** Without the words of the shard. They do not change while any shard runs. */
  counts: Counts;
  symbolCost: number;
  shard: Int32Array;
  temperature: number;
  seed: number;
}

const CELLS = (LONGEST_TRAINING_WORD + 1) * WIDTH;
const LOG_COUNTS = Float64Array.from({ length: 4096 }, (_, count) => Math.log(count + 1));

/** Gives each word of a shard a new analysis, by dynamic programming over positions and states. */
export function resegmentShard(input: ResegmentInput): null {
  const resegmenter = new Resegmenter(input);
  for (const word of input.shard) resegmenter.resegment(word);
  return null;
}

export const RESEGMENT: Task<ResegmentInput, null> = {
  module: "src/morphs/segmenters/methods/statemorph/resegment",
  run: resegmentShard,
};

class Resegmenter {
  private readonly transitions: Float64Array;
  /** For each state: the states that may come before it, what a known morph costs but for its count, and a new one but for its letters. */
  private readonly sources: number[][];
  private readonly knownCosts: Float64Array;
  private readonly newCosts: Float64Array;
  // By position and state: the cost of having just emitted there and where that morph began; the cost of being about to, and the state before.
  private readonly emitted = new Float64Array(CELLS);
  private readonly morphStarts = new Uint8Array(CELLS);
  private readonly entering = new Float64Array(CELLS);
  private readonly previous = new Uint8Array(CELLS);
  private readonly candidates = new Float64Array(LONGEST_TRAINING_WORD + WIDTH);
  private readonly rows = new Int32Array(LONGEST_TRAINING_WORD);
  private random = new Random(0);

  constructor(private readonly input: ResegmentInput) {
    const { tokens, types, transitions } = input.counts;
    this.transitions = nextTransitionCosts(transitions);
    const all = Array.from({ length: WIDTH }, (_, state) => state);
    this.sources = all.map((to) =>
      all.filter((from) => from < HIDDEN_STATES && this.transitions[from * WIDTH + to] < Infinity),
    );
    this.knownCosts = tokens.map((count, state) => Math.log(count + types[state]));
    // With the refund for the order of the lexicon, which the thesis leaves out of the search.
    this.newCosts = tokens.map((count, state) => {
      const [total, size] = [count + types[state], types[state]];
      return size === 0 ? 0 : Math.log((total * (total + 1)) / size / (size + 1));
    });
  }

  resegment(word: number): void {
    const { words, seed } = this.input;
    const first = words.starts[word];
    const length = words.starts[word + 1] - first;
    // Its own stream of numbers keeps a word's analysis from depending on how the words are shared out.
    this.random = new Random(scramble(seed) + word);
    for (let state = 0; state < HIDDEN_STATES; state++)
      this.entering[state] = this.transitions[HIDDEN_STATES * WIDTH + state];
    for (let end = 1; end <= length; end++) {
      this.emitUpTo(first, end);
      for (let to = end < length ? 0 : HIDDEN_STATES; to < (end < length ? HIDDEN_STATES : WIDTH); to++)
        this.enter(end, to);
    }
    for (let end = length, state = HIDDEN_STATES; end > 0;) {
      state = this.previous[end * WIDTH + state];
      const start = this.morphStarts[end * WIDTH + state];
      words.lengths[first + start] = end - start;
      words.states[first + start] = state;
      end = start;
    }
  }

  private emitUpTo(first: number, end: number): void {
    const { candidates, entering, rows } = this;
    const { words, counts, symbolCost } = this.input;
    const { emissions } = counts;
    let earliest = end;
    for (; earliest > 0; earliest--) {
      const slot = words.firstSubstring[first + earliest - 1] + end - earliest;
      if (slot >= words.firstSubstring[first + earliest]) break;
      rows[earliest - 1] = WIDTH * counts.rows[words.substrings[slot]];
    }
    for (let state = 0; state < HIDDEN_STATES; state++) {
      const known = this.knownCosts[state];
      const fresh = this.newCosts[state] + symbolCost * (end + 1);
      for (let start = earliest; start < end; start++) {
        const count = emissions[rows[start] + state];
        const emission =
          count === 0
            ? fresh - symbolCost * start
            : known - (count < LOG_COUNTS.length ? LOG_COUNTS[count] : Math.log(count + 1));
        candidates[start - earliest] = entering[start * WIDTH + state] + emission;
      }
      const chosen = this.pick(end - earliest);
      this.emitted[end * WIDTH + state] = candidates[chosen];
      this.morphStarts[end * WIDTH + state] = earliest + chosen;
    }
  }

  private enter(position: number, to: number): void {
    const { candidates, emitted, transitions } = this;
    const sources = this.sources[to];
    candidates[0] = Infinity;
    for (let at = 0; at < sources.length; at++)
      candidates[at] = emitted[position * WIDTH + sources[at]] + transitions[sources[at] * WIDTH + to];
    const chosen = this.pick(sources.length);
    this.entering[position * WIDTH + to] = candidates[chosen];
    this.previous[position * WIDTH + to] = chosen < sources.length ? sources[chosen] : 0;
  }

  /** The cheapest candidate or, above zero temperature, the costliest within a random distance of it. */
  private pick(count: number): number {
    const { candidates } = this;
    let chosen = 0;
    for (let at = 1; at < count; at++) if (candidates[at] < candidates[chosen]) chosen = at;
    if (this.input.temperature === 0 || count < 2) return chosen;
    const limit =
      candidates[chosen] + this.input.temperature * DISTANCES[this.random.below(DISTANCES.length)];
    for (let at = 0; at < count; at++)
      if (candidates[at] <= limit && candidates[at] > candidates[chosen]) chosen = at;
    return chosen;
  }
}

/** Quantiles of −ln r for a uniform r. */
const DISTANCES = Float64Array.from({ length: 256 }, (_, at) => -Math.log((at + 0.5) / 256));
