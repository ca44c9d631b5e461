/** From a lattice of morphs to one of words, by the rule of `joinTokens`. Only tied punctuation stays apart. */
import { Numbering } from "../../base/math/numbering.js";
import { memoize } from "../../base/memoize.js";
import { type JoinedWord, joinTokens } from "../../morphs/markers/join.js";
import type { MarkerStyle } from "../../morphs/markers/styles.js";
import { type Lattice, LatticeBuilder, type LinkScores, NO_TOKEN } from "./lattice.js";
import { scoresFrom, scoresTo } from "./paths.js";
import { type LatticeRole, rolesOf } from "./words.js";

/** A path from the start of a word to `node`. It has several words where the tokens do not say in time that one ends. */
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
/** A small lattice gets fewer, so that it cannot take long. */
const PARTS_PER_LINK = 1000;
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
  const { nodes, firstLink, to, label, tokens, acoustic, language, graph } = lattice;
  const roles = rolesOf(tokens, style);
  const [behind, ahead] = [scoresTo(lattice, scores), scoresFrom(lattice, scores)];
  const least = ahead[0] - beam - 1e-6;
  const joined = new WordLinks(lattice, style);
  const isReached = new Uint8Array(nodes).fill(1, 0, 1);
  let parts = 0;
  for (let start = 0; start < nodes - 1; start++) {
    if (!isReached[start]) continue;
    const allowed =
      Math.min(PARTS_PER_LINK * Math.max(to.length, 100), MOST_PARTS) *
      Math.min(HEAD_START + start / nodes, 1);
    const [seen, whole] = [new Map<string, number>(), new Map<string, Part>()];
    const finish = (part: Part): void => {
      const key = `${part.node} ${joined.textOf(part.tokens)}`;
      if (part.score > (whole.get(key)?.score ?? -Infinity)) whole.set(key, part);
    };
    const empty = {
      node: start,
      tokens: "",
      goesOn: false,
      score: behind[start],
      acoustic: 0,
      language: 0,
      graph: 0,
      link: -1,
    };
    for (let open: Part[] = [empty], part; (part = open.pop());) {
      if (part.node === nodes - 1 && part.goesOn) finish(part);
      for (let link = firstLink[part.node]; link < firstLink[part.node + 1]; link++) {
        const score = part.score + scores[link];
        if (score + ahead[to[link]] < least) continue;
        const role: LatticeRole | undefined = roles[label[link]];
        if (role && !fits(role, part, start === 0)) continue;
        const next: Part = {
          node: to[link],
          tokens: role ? `${part.tokens}${tokens[label[link]]} ` : part.tokens,
          goesOn: role ? role.joinsNext : part.goesOn,
          acoustic: part.acoustic + acoustic[link],
          language: part.language + language[link],
          graph: part.graph + graph[link],
          score,
          link,
          before: part,
        };
        // With ties everywhere, no beam is narrow enough.
        if (++parts > allowed && beam > 1e-3) return undefined;
        if (role ? !role.joinsNext : part === empty) finish(next);
        const key = `${next.node} ${next.tokens}`;
        const mayGrow = role
          ? role.joinsNext || style.prefix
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
      joined.add(empty, part);
      isReached[part.node] = 1;
    }
  }
  return { ...joined.finish(), beam };
}

/** Whether a token may go on with `part`, or start it. An ending stays with what is before it, even with `<unk>`. */
function fits(role: LatticeRole, part: Part, opensSentence: boolean): boolean {
  if (part.tokens !== "") return part.goesOn || role.joinsPrevious;
  return role.joinsPrevious ? opensSentence : part.link < 0;
}

/** Gathers a link for each word of the finished parts. */
class WordLinks {
  readonly textOf = memoize((tokens) =>
    this.wordsIn(tokens)
      .map(({ text }) => text)
      .join(" "),
  );
  private readonly builder = new LatticeBuilder();
  private readonly words = new Numbering();
  private readonly times: number[];
  /** By each link's origin. */
  private readonly spans: [from: Part, to: Part][] = [];

  constructor(
    private readonly morphs: Lattice,
    private readonly style: MarkerStyle,
  ) {
    this.times = [...morphs.times];
  }

  /** Words between `start` and `end` are separated by new nodes, which no other path goes through. */
  add(start: Part, end: Part): void {
    const text = this.textOf(end.tokens);
    if (!text.includes(" ")) return this.link(start.node, end.node, text, start, end);
    const words = this.wordsIn(end.tokens);
    let [node, from] = [start.node, start];
    for (const { text, last } of words.slice(0, -1)) {
      let to = end;
      while (tokensIn(to.before!.tokens).length > last) to = to.before!;
      const next = this.times.push(this.times[to.node]) - 1;
      this.link(node, next, text, from, to);
      [node, from] = [next, to];
    }
    this.link(node, end.node, words.at(-1)!.text, from, end);
  }

  finish(): Omit<WordLattice, "beam"> {
    const { morphs, builder, words, times, spans } = this;
    const trails = (origin: number): number[] => {
      const [links, [from, to]] = [[] as number[], spans[origin]];
      for (let part = to; part !== from; part = part.before!) links.push(part.link);
      return links.reverse();
    };
    return {
      lattice: builder.finish({ ...morphs, tokens: words.texts }, times, 0, morphs.nodes - 1),
      trails,
    };
  }

  private wordsIn(tokens: string): JoinedWord[] {
    return joinTokens(tokensIn(tokens), { style: this.style });
  }

  private link(node: number, next: number, word: string, from: Part, to: Part): void {
    this.builder.add(node, next, word ? this.words.of(word) : NO_TOKEN, {
      acoustic: to.acoustic - from.acoustic,
      language: to.language - from.language,
      graph: to.graph - from.graph,
    });
    this.spans.push([from, to]);
  }
}

function tokensIn(text: string): string[] {
  return text.split(" ").slice(0, -1);
}
