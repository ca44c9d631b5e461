/** From a lattice of morphs to one of words, by the rule of `joinTokens`. Only tied punctuation stays apart. */
import { joinTokens } from "../markers/join.js";
import type { MarkerStyle } from "../markers/styles.js";
import { Numbering } from "../math/numbering.js";
import { remembering } from "../math/remembering.js";
import { type Lattice, LatticeBuilder, type LinkScores, NO_TOKEN } from "./lattice.js";
import { scoresFrom, scoresTo } from "./paths.js";
import { type TokenRole, rolesOf } from "./words.js";

/** The start of a word, as far as `node`. */
interface Part extends LinkScores {
  node: number;
  /** Each is followed by a space. */
  tokens: string;
  goesOn: boolean;
  score: number;
  link: number;
  before?: Part;
}

export interface WordLattice {
  lattice: Lattice;
  /** By each link's origin: the links of morphs that it was made of. */
  trails: (origin: number) => number[];
  /** The beam that it took to keep the lattice small. */
  beam: number;
}

const MOST_PARTS = 1_500_000;
/** The share of them that the first nodes may take. Giving up early saves most of a hopeless try. */
const HEAD_START = 0.1;

/** Paths multiply, so only those within `beam` of the best under `scores` are kept, and fewer if that is still too many. */
export function joinLattice(
  lattice: Lattice,
  style: MarkerStyle,
  scores: Float64Array,
  beam: number,
): WordLattice {
  for (; ; beam = Math.min((beam > 5 ? 0.7 : 0.4) * beam, 20)) {
    const joined = joinWithin(lattice, style, scores, beam);
    if (joined) return joined;
  }
}

function joinWithin(
  lattice: Lattice,
  style: MarkerStyle,
  scores: Float64Array,
  beam: number,
): WordLattice | undefined {
  const { nodes, firstLink, to, label, tokens, acoustic, language, kept } = lattice;
  const roles = rolesOf(tokens, style);
  const [behind, ahead] = [scoresTo(lattice, scores), scoresFrom(lattice, scores)];
  const least = ahead[0] - beam - 1e-6;
  const [builder, words, ends] = [new LatticeBuilder(), new Numbering(), [] as Part[]];
  const labelOf = remembering((text) => {
    const word = joinTokens(text.split(" ").slice(0, -1), { style })
      .map(({ text }) => text)
      .join("");
    return word ? words.of(word) : NO_TOKEN;
  });
  const isReached = new Uint8Array(nodes).fill(1, 0, 1);
  let parts = 0;
  for (let start = 0; start < nodes - 1; start++) {
    if (!isReached[start]) continue;
    const allowed = MOST_PARTS * Math.min(HEAD_START + start / nodes, 1);
    const [seen, whole] = [new Map<string, number>(), new Map<string, Part>()];
    const finish = (part: Part): void => {
      const key = `${part.node} ${labelOf(part.tokens)}`;
      if (part.score > (whole.get(key)?.score ?? -Infinity)) whole.set(key, part);
    };
    const empty = {
      node: start,
      tokens: "",
      goesOn: false,
      score: behind[start],
      acoustic: 0,
      language: 0,
      kept: 0,
      link: -1,
    };
    for (let open: Part[] = [empty], part; (part = open.pop());) {
      if (part.node === nodes - 1 && part.goesOn) finish(part);
      for (let link = firstLink[part.node]; link < firstLink[part.node + 1]; link++) {
        const score = part.score + scores[link];
        if (score + ahead[to[link]] < least) continue;
        const role: TokenRole | undefined = roles[label[link]];
        if (role && !role.closes && !fits(role, part, start === 0)) {
          if (role.isAlone && part.goesOn) finish(part);
          continue;
        }
        const next: Part = {
          node: to[link],
          tokens: role && !role.closes ? `${part.tokens}${tokens[label[link]]} ` : part.tokens,
          goesOn: role ? role.goesOn : part.goesOn,
          acoustic: part.acoustic + acoustic[link],
          language: part.language + language[link],
          kept: part.kept + kept[link],
          score,
          link,
          before: part,
        };
        // With ties everywhere, no beam is narrow enough.
        if (++parts > allowed && beam > 1e-3) return undefined;
        if (role ? role.closes || !role.goesOn : part === empty) finish(next);
        const key = `${next.node} ${next.tokens}`;
        const mayGrow = role
          ? !role.closes && !role.isAlone && (role.goesOn || style.prefix)
          : part.tokens !== "" || (start === 0 && style.prefix);
        if (
          !mayGrow ||
          score <= (seen.get(key) ?? -Infinity) ||
          (parts > allowed && seen.has(`${next.node}`))
        )
          continue;
        seen.set(key, score);
        if (parts > allowed) seen.set(`${next.node}`, score);
        open.push(next);
      }
    }
    for (const part of whole.values()) {
      builder.add(start, part.node, labelOf(part.tokens), part, ends.push(part) - 1);
      isReached[part.node] = 1;
    }
  }
  const trails = (origin: number): number[] => {
    const links: number[] = [];
    for (let part = ends[origin]; part.before; part = part.before) links.push(part.link);
    return links.reverse();
  };
  return {
    lattice: builder.finish({ ...lattice, tokens: words.texts }, lattice.times, 0, nodes - 1),
    trails,
    beam,
  };
}

/** Whether a token may go on with `part`, or start it. Only a sentence may start with an ending. */
function fits(role: TokenRole, part: Part, opensSentence: boolean): boolean {
  if (part.tokens !== "") return !role.isAlone && (part.goesOn || role.joinsBack);
  return role.joinsBack ? opensSentence : part.link < 0;
}
