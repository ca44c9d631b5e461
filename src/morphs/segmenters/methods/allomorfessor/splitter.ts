import { sum } from "../../../../base/math/arrays.js";
import type { Spelling } from "../../../../text/normalize/spelling.js";
import type { Segmenter } from "../../segmenter.js";
import type { MorphCounts } from "../../viterbi.js";
import { type Mutation, formatMutation, mutate } from "./mutation.js";

export interface AllomorfessorModel {
  words: number;
  morphs: MorphCounts;
  /** How often each morph comes after each mutation. */
  mutations: [morph: string, mutation: Mutation, count: number][];
}

interface Morph {
  text: string;
  cost: number;
  /** What may happen to the morph before this one, with −ln of its probability. */
  before: { mutation: Mutation; cost: number; bases: Map<string, Morph> }[];
}

/** The rest of a word, from a morph on. */
interface Path {
  cost: number;
  morph: Morph;
  surface: string;
  /** How `morph` became `surface`. */
  mutation: Mutation;
  next?: Path;
}

const LONGEST_MORPH = 30;
const LONE_LETTER_COST = 200;

/** Viterbi search from the end of a word, since a mutation depends on the morph after it. */
export class AllomorphSplitter implements Segmenter {
  private readonly wordEnd: Morph;

  constructor(
    { words, morphs, mutations }: AllomorfessorModel,
    private readonly spelling: Spelling,
  ) {
    const total = words + sum(morphs.map(([, count]) => count));
    const counts = new Map(morphs);
    const plain = new Map(
      morphs.map(([text, count]): [string, Morph] => [
        text,
        { text, cost: Math.log(total / count), before: [] },
      ]),
    );
    const spelled = [...plain.values()]
      .map((morph) => [morph, spelling.letters(morph.text)] as const)
      .reverse();
    const surfaces = new Map<string, Map<string, Morph>>();
    const unmutated = new Map(morphs);
    for (const [text, mutation, count] of mutations.filter(([text]) => plain.has(text))) {
      const key = mutation.join();
      // Where two base forms give one surface, the commoner comes later and wins.
      if (!surfaces.has(key))
        surfaces.set(
          key,
          new Map(spelled.map(([morph, letters]) => [mutate(letters, mutation)?.join("") ?? "", morph])),
        );
      plain
        .get(text)!
        .before.push({ mutation, cost: Math.log(counts.get(text)! / count), bases: surfaces.get(key)! });
      unmutated.set(text, unmutated.get(text)! - count);
    }
    for (const [text, morph] of plain)
      morph.before.push({
        mutation: [],
        cost: Math.log(counts.get(text)! / Math.max(unmutated.get(text)!, 0.1)),
        bases: plain,
      });
    this.wordEnd = { text: "", cost: 0, before: [{ mutation: [], cost: 0, bases: plain }] };
  }

  /** Surface morphs, so that joining them gives the word. */
  split(word: string): string[] {
    return this.decode(word).map(({ surface }) => surface);
  }

  /** `surface=base(mutation)` for a mutated morph. */
  describe(word: string): string[] {
    return this.decode(word).map(({ surface, morph, mutation }) =>
      mutation.length ? `${surface}=${morph.text}${formatMutation(mutation).replaceAll(" ", ",")}` : surface,
    );
  }

  private decode(word: string): Path[] {
    const edges = this.spelling.edges(word);
    const paths = edges.map(() => new Map<Morph, Path>());
    const offer = (start: number, path: Path): void => {
      if (path.cost < (paths[start].get(path.morph)?.cost ?? Infinity)) paths[start].set(path.morph, path);
    };
    offer(edges.length - 1, { cost: 0, morph: this.wordEnd, surface: "", mutation: [] });
    for (let end = edges.length - 1; end > 0; end--) {
      for (let start = end - 1; start >= Math.max(end - LONGEST_MORPH, 0); start--) {
        const surface = word.slice(edges[start], edges[end]);
        for (const next of paths[end].values()) {
          if (start === end - 1)
            offer(start, {
              cost: next.cost + LONE_LETTER_COST,
              morph: this.wordEnd,
              surface,
              mutation: [],
              next,
            });
          for (const { mutation, cost, bases } of next.morph.before) {
            const morph = bases.get(surface);
            if (morph) offer(start, { cost: next.cost + cost + morph.cost, morph, surface, mutation, next });
          }
        }
      }
    }
    const firstCost = ({ cost, morph }: Path): number => cost + morph.before[morph.before.length - 1].cost;
    const best: Path[] = [];
    for (
      let path = [...paths[0].values()].sort((a, b) => firstCost(a) - firstCost(b))[0];
      path.next;
      path = path.next
    )
      best.push(path);
    return best;
  }
}
