/** What the readers of both formats share. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import type { Numbering } from "../../base/math/numbering.js";
import { isFiller, isSilent, withoutVariantNumber } from "../../morphs/markers/roles.js";
import { isScore } from "../transcripts/lines.js";
import { type Lattice, type LatticeBuilder, NO_TOKEN } from "./lattice.js";

export interface ReadLattice extends Lattice {
  /** For each link, how much the first pass liked it, on the scale of a log probability. */
  guide: Float64Array;
  /** Kaldi's transitions, by the links' origins. */
  alignments?: string[];
}

/** Takes a file's lines, and gives each lattice when its last line has come. */
export interface LatticeParser {
  take(text: string, place: Place): ReadLattice | undefined;
  end(): ReadLattice | undefined;
}

const MOST_LINKS = 10_000_000;
const NULL_WORDS = /^!(NULL|SENT_START|SENT_END|ENTER|EXIT|SIL)$/;

export function labelOf(word: string | undefined, tokens: Numbering): number {
  const token = word && withoutVariantNumber(word);
  return !token || NULL_WORDS.test(token) || isSilent(token) || isFiller(token) ? NO_TOKEN : tokens.of(token);
}

export function numberIn(text: string | undefined, place: Place, otherwise = 0): number {
  if (text === undefined) return otherwise;
  if (isScore(text) && Number.isFinite(Number(text))) return Number(text);
  throw inputError("malformed-line", `${quote(text)} is not a number`, "Get an undamaged lattice", place);
}

export function checkSize({ links }: Pick<LatticeBuilder, "links">, place: Place): void {
  if (links > MOST_LINKS)
    throw inputError(
      "over-limit",
      `the lattice is over the limit of ${MOST_LINKS} links`,
      "Decode with a narrower lattice beam",
      place,
    );
}

/** An id has no white space. */
export function idOf(name: string): string {
  return name.trim().replace(/\s+/g, "_");
}
