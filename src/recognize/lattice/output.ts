/** The lines that `rescore` writes for a rescored lattice. */
import { inputError } from "../../base/errors.js";
import { sum } from "../../base/math/arrays.js";
import type { Weights } from "../transcripts/rescore.js";
import { mosesLine } from "../transcripts/write.js";
import { type ConsensusWord, consensusOf } from "./consensus.js";
import { joinLattice } from "./join.js";
import type { Lattice } from "./lattice.js";
import { bestPath, distinctPaths } from "./paths.js";
import type { Region } from "./regions.js";
import type { LatticeSearch } from "./search.js";
import { joinPath } from "./words.js";

/** Paths further behind than this have no say in a posterior. */
const CONSENSUS_BEAM = 8;
/** A confusion network takes this many numbers at most, one for each node and slot. */
const MOST_CELLS = 3e7;
const MOST_WORDS = 2000;

export function bestWords(search: LatticeSearch, rescored: Lattice, weights: Weights): ConsensusWord[] {
  const path = bestPath(rescored, search.scoresOf(rescored, weights));
  const timeAfter = (step: number): number => rescored.times[step < 0 ? 0 : rescored.to[path[step]]];
  return joinPath(rescored, path, search.style).map(({ text, first, last }) => ({
    text,
    start: timeAfter(first - 1),
    end: timeAfter(last),
  }));
}

/** Morphs are joined first, or the winners would form words that no path had. */
export function consensusWords(search: LatticeSearch, rescored: Lattice, weights: Weights): ConsensusWord[] {
  const scores = search.scoresOf(rescored, weights).map((score) => score / (weights.lmWeight || 1));
  const words = bestWords(search, rescored, weights).length;
  for (let beam = CONSENSUS_BEAM; words <= MOST_WORDS && beam > 0.01; beam /= 2) {
    const { lattice, trails } = joinLattice(rescored, search.style, scores, beam);
    if (lattice.nodes * 2 * words > MOST_CELLS) continue;
    return consensusOf(
      lattice,
      Float64Array.from(lattice.origin, (origin) => sum(trails(origin).map((link) => scores[link]))),
    );
  }
  throw inputError(
    "over-limit",
    `the lattice ${rescored.id} is too large for 'consensus', which takes up to ${MOST_WORDS} words`,
    "Cut the recording into shorter utterances",
    rescored.place,
  );
}

export function ctmLines({ id, place }: Lattice, words: ConsensusWord[]): string[] {
  if (words.some(({ start, end }) => Number.isNaN(end - start)))
    throw inputError(
      "unsupported",
      `the lattice ${id} has no times`,
      "Give one that has, or another 'format'",
      place,
    );
  return words.map(({ text, start, end, confidence }) =>
    [
      id,
      1,
      start.toFixed(2),
      (end - start).toFixed(2),
      text,
      ...(confidence === undefined ? [] : [confidence.toFixed(3)]),
    ].join(" "),
  );
}

/** In Moses's format, and with other words on each line. The total is on the scale of the language model, as `combine` wants it. */
export function nbestLines(
  search: LatticeSearch,
  rescored: Lattice,
  weights: Weights,
  count: number,
): string[] {
  const scores = search.scoresOf(rescored, weights);
  const lines = new Map<string, string>();
  for (const path of distinctPaths(rescored, scores)) {
    const text = search.wordsOn(rescored, path).join(" ");
    const [acoustic, language, graph, total] = [
      rescored.acoustic,
      rescored.language,
      rescored.graph,
      scores,
    ].map((column) => sum(path.map((link) => column[link])));
    const score = total / (weights.lmWeight || 1);
    if (!lines.has(text))
      lines.set(text, mosesLine(rescored.id, { text, acoustic, language: language + graph, score }));
    if (lines.size === count) break;
  }
  return [...lines.values()];
}

export const REGION_HEADER =
  "id start end blame letters hypothesis reference hypothesis_am hypothesis_lm reference_am reference_lm".replaceAll(
    " ",
    "\t",
  );

export function regionLine(
  id: string,
  { start, end, blame, letterErrors, hypothesis, reference }: Region,
): string {
  const times = [start, end].map((time) => (Number.isNaN(time) ? "" : time.toFixed(2)));
  const scores = [hypothesis, reference].flatMap(({ acoustic, language }) => [
    acoustic.toFixed(3),
    language.toFixed(3),
  ]);
  return [id, ...times, blame, letterErrors, hypothesis.text.trim(), reference.text.trim(), ...scores].join(
    "\t",
  );
}
