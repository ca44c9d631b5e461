/** The confusion network of a word lattice, by aligning all its paths with one sentence (Xu et al. 2011). It needs no times. */
import { type Lattice, NO_TOKEN } from "./lattice.js";
import { bestPath, logAdd, scoresTo } from "./paths.js";

export interface ConsensusWord {
  text: string;
  /** In seconds, or NaN. */
  start: number;
  end: number;
  confidence?: number;
}

/** A word's posterior in a slot, and its times weighted by that. */
type Slot = Map<number, [posterior: number, start: number, end: number]>;

const MOST_ROUNDS = 10;
/** Makes a word take an empty slot rather than be inserted beside it. */
const INSERTION_BIAS = 1e-5;
const enum Edit {
  Match,
  Insertion,
  Deletion,
}

/** The sentence with the fewest expected word errors. `scores` are log probabilities, which need not sum to one. */
export function consensusOf(lattice: Lattice, scores: Float64Array): ConsensusWord[] {
  const shares = sharesOfLinks(lattice, scores);
  let sentence = bestPath(lattice, scores).map((link) => lattice.label[link]);
  for (let round = 1; ; round++) {
    // An empty slot on each side of a word takes what other paths have there.
    const labels = [
      NO_TOKEN,
      ...sentence.filter((label) => label !== NO_TOKEN).flatMap((label) => [label, NO_TOKEN]),
    ];
    const slots = alignWith(lattice, shares, labels);
    sentence = slots.map((slot, at) =>
      [...slot.keys()].reduce(
        (best, next) => (slot.get(next)![0] > (slot.get(best)?.[0] ?? 0) ? next : best),
        labels[at],
      ),
    );
    if (round < MOST_ROUNDS && sentence.some((label, at) => label !== labels[at])) continue;
    return sentence.flatMap((label, at) => {
      if (label === NO_TOKEN) return [];
      const [posterior, start, end] = slots[at].get(label)!;
      return {
        text: lattice.tokens[label],
        start: start / posterior,
        end: end / posterior,
        confidence: Math.min(posterior, 1),
      };
    });
  }
}

/** Each link's share of the probability that arrives at its node. */
function sharesOfLinks(lattice: Lattice, scores: Float64Array): Float64Array {
  const { nodes, firstLink, to } = lattice;
  const totals = scoresTo(lattice, scores, logAdd);
  const shares = new Float64Array(to.length);
  for (let node = 0, link = 0; node < nodes; node++)
    for (; link < firstLink[node + 1]; link++)
      shares[link] = Math.exp(totals[node] + scores[link] - totals[to[link]]);
  return shares;
}

/** Forward, each node gets its expected edit distance to each prefix of `labels`. Backward, the alignments' weights go to the slots. */
function alignWith(
  { nodes, firstLink, to, label, times }: Lattice,
  shares: Float64Array,
  labels: number[],
): Slot[] {
  const width = labels.length + 1;
  const distances = new Float64Array(nodes * width);
  const [row, edits] = [new Float64Array(width), new Uint8Array(width)];
  const align = (node: number, word: number): void => {
    const [base, insertion] = [node * width, word === NO_TOKEN ? 0 : 1 + INSERTION_BIAS];
    row[0] = distances[base] + insertion;
    for (let at = 1; at < width; at++) {
      const match = distances[base + at - 1] + +(word !== labels[at - 1]);
      const inserted = distances[base + at] + insertion;
      const deleted = row[at - 1] + +(labels[at - 1] !== NO_TOKEN);
      row[at] = Math.min(match, inserted, deleted);
      edits[at] = row[at] === match ? Edit.Match : row[at] === inserted ? Edit.Insertion : Edit.Deletion;
    }
  };
  for (let at = 1; at < width; at++) distances[at] = distances[at - 1] + +(labels[at - 1] !== NO_TOKEN);
  for (let node = 0, link = 0; node < nodes; node++) {
    for (; link < firstLink[node + 1]; link++) {
      align(node, label[link]);
      for (let at = 0; at < width; at++) distances[to[link] * width + at] += shares[link] * row[at];
    }
  }

  const slots = labels.map((): Slot => new Map());
  const count = (at: number, word: number, weight: number, start = 0, end = 0): void => {
    const [posterior = 0, starts = 0, ends = 0] = slots[at - 1].get(word) ?? [];
    slots[at - 1].set(word, [posterior + weight, starts + weight * start, ends + weight * end]);
  };
  const weights = new Float32Array(nodes * width).fill(1, -1);
  for (let node = nodes - 2; node >= 0; node--) {
    for (let link = firstLink[node]; link < firstLink[node + 1]; link++) {
      align(node, label[link]);
      let carried = 0;
      for (let at = width - 1; at >= 0; at--) {
        const weight = carried + shares[link] * weights[to[link] * width + at];
        const edit = at === 0 ? Edit.Insertion : edits[at];
        carried = edit === Edit.Deletion ? weight : 0;
        if (weight === 0) continue;
        if (edit === Edit.Deletion) count(at, NO_TOKEN, weight);
        else weights[node * width + at - +(edit === Edit.Match)] += weight;
        if (edit === Edit.Match) count(at, label[link], weight, times[node], times[to[link]]);
      }
    }
  }
  for (let at = width - 1, carried = 0; at > 0; at--) count(at, NO_TOKEN, (carried += weights[at]));
  return slots;
}
