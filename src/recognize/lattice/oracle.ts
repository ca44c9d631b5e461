/** Finds the path whose words are closest to a reference, without listing the lattice's words. */
import { clamp } from "../../base/math/arrays.js";
import type { Lattice } from "./lattice.js";
import type { LatticeRole } from "./words.js";

/** A path so far, aligned with the reference's first `words`. */
interface Alignment {
  words: number;
  /** How many letters of the next reference word its open word has matched, or else its state. */
  letters: number;
  goesOn: boolean;
  errors: number;
  score: number;
  link: number;
  before?: Alignment;
}

/** No word is open, or one that is counted as an error already. */
const [CLOSED, WRONG] = [-2, -1];
/** Each node keeps as many alignments as let the whole search take this many steps. */
const MOST_STEPS = 1e8;

/**
 * Of the paths with the fewest word errors, the best by `scores`. Where both sides of a joint have a mark, they
 * must agree. The path is empty if none has at most `bound` errors.
 */
export function closestPath(
  lattice: Lattice,
  roles: LatticeRole[],
  scores: Float64Array,
  reference: string[],
  bound: number,
): number[] {
  const { nodes, firstLink, to, label } = lattice;
  const width = 2 * (reference.reduce((most, { length }) => Math.max(most, length), 0) + 3);
  const mostKept = clamp(Math.floor(MOST_STEPS / to.length), 20, Infinity);
  const tables: (Map<number, Alignment> | undefined)[] = new Array(nodes);
  tables[0] = new Map([[0, { words: 0, letters: CLOSED, goesOn: false, errors: 0, score: 0, link: -1 }]]);
  for (let node = 0; node < nodes - 1; node++) {
    let arrived = [...(tables[node]?.values() ?? [])];
    tables[node] = undefined;
    if (arrived.length > mostKept) arrived = arrived.sort(betterFirst).slice(0, mostKept);
    const [anyway, willingly] = [arrived, arrived.filter(({ goesOn }) => !goesOn)].map((some) =>
      closed(some, reference, bound),
    );
    const fresh = closed(
      arrived.filter(({ letters }) => letters === CLOSED),
      reference,
      bound,
    );

    for (let link = firstLink[node]; link < firstLink[node + 1]; link++) {
      const role: LatticeRole | undefined = roles[label[link]];
      const table = (tables[to[link]] ??= new Map<number, Alignment>());
      const offer = (
        before: Alignment,
        words: number,
        letters: number,
        goesOn: boolean,
        more: number,
      ): void => {
        const [errors, score] = [before.errors + more, before.score + scores[link]];
        const key = words * width + 2 * (letters - CLOSED) + +goesOn;
        const known = table.get(key);
        if (
          errors <= bound &&
          (!known || errors < known.errors || (errors === known.errors && score > known.score))
        )
          table.set(key, { words, letters, goesOn, errors, score, link, before });
      };
      if (!role) for (const one of arrived) offer(one, one.words, one.letters, one.goesOn, 0);
      else if (role.kind === "boundary") for (const one of anyway) offer(one, one.words, CLOSED, false, 0);
      else {
        const { morph, joinsNext: goesOn, joinsPrevious: joinsBack, isMarkedTwice } = role;
        const isAlone = role.kind === "unknown";
        for (const one of isAlone ? [] : arrived) {
          if (one.letters === CLOSED || !(isMarkedTwice ? one.goesOn && joinsBack : one.goesOn || joinsBack))
            continue;
          if (one.letters === WRONG) offer(one, one.words, WRONG, goesOn, 0);
          else if (reference[one.words].startsWith(morph, one.letters))
            offer(one, one.words, one.letters + morph.length, goesOn, 0);
        }
        for (const one of isAlone ? anyway : joinsBack ? (isMarkedTwice ? [] : fresh) : willingly) {
          const wrong = isAlone ? CLOSED : WRONG;
          offer(one, one.words, wrong, goesOn, 1);
          if (one.words === reference.length) continue;
          offer(one, one.words + 1, wrong, goesOn, 1);
          if (!isAlone && reference[one.words].startsWith(morph))
            offer(one, one.words, morph.length, goesOn, 0);
        }
      }
    }
  }
  const path: number[] = [];
  const best = closed([...(tables[nodes - 1]?.values() ?? [])], reference, bound).at(-1);
  for (let one = best?.words === reference.length ? best : undefined; one?.before; one = one.before)
    path.push(one.link);
  return path.reverse();
}

function betterFirst(a: Alignment, b: Alignment): number {
  return a.errors - b.errors || b.score - a.score;
}

/** Ends the open words, and gives the best alignment for each count of reference words, with deletions. */
function closed(alignments: Alignment[], reference: string[], bound: number): Alignment[] {
  const best: Alignment[] = [];
  let least = Infinity;
  const offer = (one: Alignment): void => {
    if (!best[one.words] || betterFirst(one, best[one.words]) < 0) best[one.words] = one;
    least = Math.min(least, one.words);
  };
  for (const one of alignments) {
    if (one.letters < 0) offer(one);
    else if (one.letters === reference[one.words].length) offer({ ...one, words: one.words + 1 });
  }
  for (let words = least; words < Math.min(best.length, reference.length); words++)
    if (best[words]?.errors < bound)
      offer({ ...best[words], words: words + 1, errors: best[words].errors + 1 });
  return best.filter(Boolean);
}
