/** A recognizer's lattice. Scores are natural logarithms, and higher is better. */
import type { Place } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";
import { withRoom } from "../../base/math/arrays.js";

/** The label of a link that has no token. */
export const NO_TOKEN = -1;

export interface LatticeHeader {
  id: string;
  dialect: "htk" | "pocketsphinx" | "kaldi";
  place: Place;
  /** The texts of the labels. */
  tokens: string[];
  /** Those of the first pass, where the file has them. */
  lmWeight?: number;
  insertionPenalty?: number;
}

export interface LinkScores {
  acoustic: number;
  language: number;
  /** The graph score: what a new language model does not replace, on its scale: pronunciations and fillers. */
  graph: number;
}

/** Nodes are in topological order, with the start first and the end last, and each lies on a path. Links are in the order of the nodes that they leave. */
export interface Lattice extends LatticeHeader {
  nodes: number;
  /** In seconds, or NaN. */
  times: Float64Array;
  /** The links that leave a node are those from its entry here to the next node's. */
  firstLink: Int32Array;
  to: Int32Array;
  label: Int32Array;
  acoustic: Float64Array;
  language: Float64Array;
  graph: Float64Array;
  /** The number that each link was added under. */
  origin: Int32Array;
}

export class LatticeBuilder {
  links = 0;
  private from = new Int32Array(64);
  private to = new Int32Array(64);
  private label = new Int32Array(64);
  private origin = new Int32Array(64);
  private scores = new Float64Array(192);

  add(
    from: number,
    to: number,
    label: number,
    { acoustic, language, graph }: LinkScores,
    origin = this.links,
  ): void {
    const at = this.links++;
    if (at === this.from.length) {
      [this.from, this.to, this.label, this.origin] = [this.from, this.to, this.label, this.origin].map(
        (column) => withRoom(column, at + 1),
      );
      this.scores = withRoom(this.scores, 3 * this.from.length);
    }
    this.from[at] = from;
    this.to[at] = to;
    this.label[at] = label;
    this.origin[at] = origin;
    this.scores[3 * at] = acoustic;
    this.scores[3 * at + 1] = language;
    this.scores[3 * at + 2] = graph;
  }

  /** The nodes that no link enters, and those that none leaves. */
  looseEnds(nodes: number): [starts: number[], ends: number[]] {
    const [entered, left] = [this.to, this.from].map((column) => {
      const has = new Uint8Array(nodes);
      for (let link = 0; link < this.links; link++) has[column[link]] = 1;
      return has;
    });
    const lacking = (has: Uint8Array, other: Uint8Array): number[] =>
      [...has.keys()].filter((node) => !has[node] && other[node]);
    return [lacking(entered, left), lacking(left, entered)];
  }

  /** `times` has an entry for each node. What lies on no path from `start` to `end` is dropped. `nameOf` is for messages. */
  finish(
    header: LatticeHeader,
    times: ArrayLike<number>,
    start: number,
    end: number,
    nameOf: (node: number) => string = String,
  ): Lattice {
    const { from, to, links } = this;
    const first = new Int32Array(times.length + 2);
    for (let link = 0; link < links; link++) first[from[link] + 2]++;
    for (let node = 2; node < first.length; node++) first[node] += first[node - 1];
    const leaving = new Int32Array(links);
    for (let link = 0; link < links; link++) leaving[first[from[link] + 1]++] = link;

    // Depth first, so that a node is finished after all that follow it.
    const [OPEN, DEAD, ALIVE] = [1, 2, 3];
    const [states, cursors] = [new Uint8Array(times.length), first.slice()];
    const finished: number[] = [];
    states[start] = OPEN;
    for (const stack = [start]; stack.length > 0;) {
      const node = stack[stack.length - 1];
      if (cursors[node] < first[node + 1]) {
        const next = to[leaving[cursors[node]++]];
        if (states[next] === OPEN)
          throw inputError(
            "damaged-file",
            `the lattice ${header.id} has a cycle through the node ${nameOf(next)}`,
            "Give the recognizer's own, which has none",
            header.place,
          );
        if (states[next] === 0) states[stack[stack.push(next) - 1]] = OPEN;
        continue;
      }
      let isAlive = node === end;
      for (let at = first[node]; at < first[node + 1]; at++) isAlive ||= states[to[leaving[at]]] === ALIVE;
      states[stack.pop()!] = isAlive ? ALIVE : DEAD;
      if (isAlive) finished.push(node);
    }
    if (states[start] !== ALIVE)
      throw inputError(
        "damaged-file",
        `no path leads through the lattice ${header.id}`,
        "Get a whole copy",
        header.place,
      );

    const order = finished.reverse();
    const numbers = new Int32Array(times.length);
    order.forEach((node, number) => (numbers[node] = number));
    const firstLink = new Int32Array(order.length + 1);
    let count = 0;
    const sorted = new Int32Array(links);
    order.forEach((node, number) => {
      for (let at = first[node]; at < first[node + 1]; at++)
        if (states[to[leaving[at]]] === ALIVE) sorted[count++] = leaving[at];
      firstLink[number + 1] = count;
    });
    const used = sorted.subarray(0, count);
    const [acoustic, language, graph] = [0, 1, 2].map((kind) =>
      new Float64Array(count).map((_, at) => this.scores[3 * used[at] + kind]),
    );
    const { id, dialect, place, tokens, lmWeight, insertionPenalty } = header;
    return {
      ...{ id, dialect, place, tokens, lmWeight, insertionPenalty, firstLink, acoustic, language, graph },
      nodes: order.length,
      times: Float64Array.from(order, (node) => times[node]),
      to: used.map((link) => numbers[to[link]]),
      label: used.map((link) => this.label[link]),
      origin: used.map((link) => this.origin[link]),
    };
  }
}
