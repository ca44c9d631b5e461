/** Paths through a lattice, given a score for each link. A path is a list of links. */
import { Heap } from "../../base/math/heap.js";
import { PairIndex } from "../../base/math/pair-index.js";
import { type Lattice, NO_TOKEN } from "./lattice.js";

type Combine = (a: number, b: number) => number;

export function logAdd(a: number, b: number): number {
  return a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
}

/** For each node, the best score from the start to it, or with `logAdd` the total. */
export function scoresTo(
  { nodes, firstLink, to }: Lattice,
  scores: Float64Array,
  combine: Combine = Math.max,
): Float64Array {
  const result = new Float64Array(nodes).fill(-Infinity, 1);
  for (let node = 0, link = 0; node < nodes; node++)
    for (; link < firstLink[node + 1]; link++)
      result[to[link]] = combine(result[to[link]], result[node] + scores[link]);
  return result;
}

/** For each node, the best score from it to the end. */
export function scoresFrom({ nodes, firstLink, to }: Lattice, scores: Float64Array): Float64Array {
  const result = new Float64Array(nodes).fill(-Infinity, 0, -1);
  for (let node = nodes - 2; node >= 0; node--) {
    for (let link = firstLink[node]; link < firstLink[node + 1]; link++)
      result[node] = Math.max(result[node], scores[link] + result[to[link]]);
  }
  return result;
}

export function bestPath(lattice: Lattice, scores: Float64Array): number[] {
  const { nodes, firstLink, to } = lattice;
  const ahead = scoresFrom(lattice, scores);
  const path: number[] = [];
  for (let node = 0; node < nodes - 1;) {
    let link = firstLink[node];
    while (scores[link] + ahead[to[link]] < ahead[node]) link++;
    path.push(link);
    node = to[link];
  }
  return path;
}

/** `NO_TOKEN` gives the empty text. */
export function tokensOn({ tokens, label }: Lattice, path: number[]): string[] {
  return path.map((link) => tokens[label[link]] ?? "");
}

const MOST_STEPS = 1_000_000;

/** Paths from the best down, each with other tokens than those before it (Mohri and Riley 2002). */
export function* distinctPaths(lattice: Lattice, scores: Float64Array): Generator<number[]> {
  interface Step {
    before?: Step;
    link: number;
    /** Stands for the tokens so far. */
    prefix: number;
    score: number;
    promise: number;
  }
  const { nodes, firstLink, to, label } = lattice;
  const ahead = scoresFrom(lattice, scores);
  const [prefixes, visited] = [new PairIndex(), new PairIndex()];
  const queue = new Heap<Step>((step) => step.promise);
  queue.push({ link: -1, prefix: -2, score: 0, promise: ahead[0] });
  for (let step, steps = 0; steps < MOST_STEPS && (step = queue.pop());) {
    const node = step.before ? to[step.link] : 0;
    const { size } = visited;
    if (visited.add(node, step.prefix) < size) continue;
    for (let link = firstLink[node]; link < firstLink[node + 1]; link++, steps++) {
      const score = step.score + scores[link];
      const prefix = label[link] === NO_TOKEN ? step.prefix : prefixes.add(step.prefix, label[link]);
      queue.push({ before: step, link, prefix, score, promise: score + ahead[to[link]] });
    }
    if (node < nodes - 1) continue;
    const path: number[] = [];
    for (let at = step; at.before; at = at.before) path.push(at.link);
    yield path.reverse();
  }
}
