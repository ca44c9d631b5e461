/** Gives a lattice the scores of a language model of any order, by parting each node by the model's states. */
import { clamp } from "../../base/math/arrays.js";
import type { Weights } from "../transcripts/rescore.js";
import { type Lattice, LatticeBuilder, NO_TOKEN } from "./lattice.js";
import { scoresFrom, scoresTo } from "./paths.js";
import type { LatticeRole } from "./words.js";

/** A language model over the labels of one lattice. Each call leaves the next state in `state`. */
export interface LinkScorer {
  state: number;
  start(): number;
  advance(state: number, label: number): number;
  end(state: number): number;
}

/** Each node keeps as many states as let the whole lattice have this many links. */
const MOST_LINKS = 4_000_000;

/** The score of each link under `weights`. */
export function weighted(
  { acoustic, language, graph, label }: Lattice,
  roles: LatticeRole[],
  { lmWeight, insertionPenalty }: Weights,
): Float64Array {
  return acoustic.map(
    (score, link) =>
      score + lmWeight * (language[link] + graph[link]) - insertionPenalty * (roles[label[link]]?.words ?? 0),
  );
}

/** The model's score of each link, after the best path to it alone. The last links have that of the sentence's end too. */
export function roughScores(
  lattice: Lattice,
  scorer: LinkScorer,
  others: Float64Array,
  lmWeight: number,
): Float64Array {
  const { nodes, firstLink, to, label } = lattice;
  const [best, states] = [new Float64Array(nodes).fill(-Infinity), new Int32Array(nodes)];
  best[0] = 0;
  const opening = scorer.start();
  states[0] = scorer.state;
  const scores = others.slice();
  for (let node = 0, link = 0; node < nodes; node++) {
    for (; link < firstLink[node + 1]; link++) {
      scores[link] +=
        lmWeight *
        (linkScore(scorer, states[node], label[link], to[link] === nodes - 1) + (node === 0 ? opening : 0));
      if (best[node] + scores[link] > best[to[link]])
        [best[to[link]], states[to[link]]] = [best[node] + scores[link], scorer.state];
    }
  }
  return scores;
}

function linkScore(scorer: LinkScorer, state: number, label: number, isLast: boolean): number {
  scorer.state = state;
  const score = label === NO_TOKEN ? 0 : scorer.advance(state, label);
  return isLast ? score + scorer.end(scorer.state) : score;
}

/** The model's exact score of each link of a path, and its states before and after. */
export function scoresOnPath(
  { nodes, to, label }: Lattice,
  scorer: LinkScorer,
  path: number[],
): { score: number; states: number[] }[] {
  const opening = scorer.start();
  return path.map((link, at) => {
    const { state } = scorer;
    const score = linkScore(scorer, state, label[link], to[link] === nodes - 1) + (at === 0 ? opening : 0);
    return { score, states: [state, scorer.state] };
  });
}

/**
 * `others` has each link's score but for the model's, and `rough` the whole as `roughScores` has it, which foretells
 * the rest of a path. A state more than `beam` behind its node's best is dropped, and so is a path that is foretold to
 * end twice as far behind. Each new link's origin is the link that it copies.
 */
export function expand(
  lattice: Lattice,
  scorer: LinkScorer,
  others: Float64Array,
  rough: Float64Array,
  lmWeight: number,
  beam: number,
): Lattice {
  const { nodes, firstLink, to, label, acoustic, graph } = lattice;
  const ahead = scoresFrom(lattice, rough);
  const mostStates = clamp(Math.floor(MOST_LINKS / to.length), 2, 1000);
  const builder = new LatticeBuilder();
  const opening = scorer.start();
  // By new node: its time, and the best score up to it. The first two are the start and the end.
  const [times, best] = [
    [lattice.times[0], lattice.times[nodes - 1]],
    [0, -Infinity],
  ];
  const copies: (Map<number, number> | undefined)[] = new Array(nodes);
  copies[0] = new Map([[scorer.state, 0]]);
  const copyOf = (node: number, state: number): number => {
    if (node === nodes - 1) return 1;
    const own = (copies[node] ??= new Map());
    if (!own.has(state)) own.set(state, (times.push(lattice.times[node]), best.push(-Infinity) - 1));
    return own.get(state)!;
  };
  for (let node = 0; node < nodes - 1; node++) {
    const ranked = [...(copies[node] ?? [])].sort((a, b) => best[b[1]] - best[a[1]]).slice(0, mostStates);
    copies[node] = undefined;
    for (const [rank, [state, from]] of ranked.entries()) {
      if (best[from] < best[ranked[0][1]] - beam) break;
      for (let link = firstLink[node]; link < firstLink[node + 1]; link++) {
        const language =
          linkScore(scorer, state, label[link], to[link] === nodes - 1) + (node === 0 ? opening : 0);
        const score = best[from] + others[link] + lmWeight * language;
        // The best state always goes on by the best link, so some path reaches the end.
        const isSure = rank === 0 && rough[link] + ahead[to[link]] === ahead[node];
        if (score + ahead[to[link]] < ahead[0] - 2 * beam && !isSure) continue;
        const next = copyOf(to[link], scorer.state);
        best[next] = Math.max(best[next], score);
        builder.add(
          from,
          next,
          label[link],
          { acoustic: acoustic[link], language, graph: graph[link] },
          link,
        );
      }
    }
  }
  return builder.finish(lattice, times, 0, 1);
}

/** Only the links on a path within `beam` of the best. They keep their origins. */
export function pruned(lattice: Lattice, scores: Float64Array, beam: number): Lattice {
  const { nodes, firstLink, to, label, acoustic, language, graph, origin } = lattice;
  const [behind, ahead] = [scoresTo(lattice, scores), scoresFrom(lattice, scores)];
  const builder = new LatticeBuilder();
  for (let node = 0, link = 0; node < nodes; node++) {
    for (; link < firstLink[node + 1]; link++) {
      if (behind[node] + scores[link] + ahead[to[link]] >= ahead[0] - beam - 1e-6)
        builder.add(
          node,
          to[link],
          label[link],
          { acoustic: acoustic[link], language: language[link], graph: graph[link] },
          origin[link],
        );
    }
  }
  return builder.finish(lattice, lattice.times, 0, nodes - 1);
}
