import type { Lattice } from "./lattice.js";

/** With words on links, which HTK's tools and ours read alike. */
export function* htkLines(lattice: Lattice): Generator<string> {
  const {
    id,
    nodes,
    times,
    firstLink,
    to,
    label,
    tokens,
    acoustic,
    language,
    graph,
    lmWeight,
    insertionPenalty,
  } = lattice;
  const escaped = (text: string): string => text.replace(/\\|^["']/g, "\\$&");
  yield* ["VERSION=1.0", `UTTERANCE=${escaped(id)}`];
  if (lmWeight !== undefined) yield `lmscale=${lmWeight} wdpenalty=${-(insertionPenalty ?? 0)}`;
  yield `N=${nodes}\tL=${to.length}`;
  for (let node = 0; node < nodes; node++)
    yield `I=${node}${Number.isNaN(times[node]) ? "" : `\tt=${times[node]}`}`;
  for (let node = 0, link = 0; node < nodes; node++) {
    for (; link < firstLink[node + 1]; link++) {
      const scores = `a=${acoustic[link].toFixed(4)}\tl=${language[link].toFixed(4)}${graph[link] ? `\tr=${graph[link].toFixed(4)}` : ""}`;
      yield `J=${link}\tS=${node}\tE=${to[link]}\tW=${escaped(tokens[label[link]] ?? "!NULL")}\t${scores}`;
    }
  }
}

/** `nameOf` gives a word's label, and `alignments` are by the links' origins. */
export function* kaldiLines(
  lattice: Lattice,
  alignments: string[],
  nameOf: (word?: string) => string,
): Generator<string> {
  const { id, nodes, firstLink, to, label, tokens, acoustic, language, origin } = lattice;
  const costOf = (score: number): number => Number((0 - score).toFixed(4));
  yield id;
  for (let node = 0, link = 0; node < nodes; node++) {
    for (; link < firstLink[node + 1]; link++)
      yield [
        node,
        to[link],
        nameOf(tokens[label[link]]),
        [costOf(language[link]), costOf(acoustic[link]), alignments[origin[link]]].join(),
      ].join("\t");
  }
  yield* [String(nodes - 1), ""];
}
