/** What a lattice's tokens do in words, and the words on a path. */
import { EPSILON } from "../../lm/formats/fst/fst.js";
import { type JoinedWord, joinTokens } from "../../morphs/markers/join.js";
import { roleOf, type TokenRole } from "../../morphs/markers/roles.js";
import type { MarkerStyle } from "../../morphs/markers/styles.js";
import type { Lattice } from "./lattice.js";
import { tokensOn } from "./paths.js";

export interface LatticeRole extends TokenRole {
  /** Its style marks both sides of a joint. */
  isMarkedTwice: boolean;
  /** What it adds to a sentence's count of words. */
  words: number;
}

export function rolesOf(tokens: string[], style: MarkerStyle): LatticeRole[] {
  const isMarkedTwice = Boolean(style.prefix && style.suffix);
  return tokens.map((token) => {
    const role = roleOf(token, { style });
    const words = style.boundaryToken
      ? +(role.kind === "boundary")
      : +(role.endsWord ?? role.startsWord ?? true);
    return { ...role, isMarkedTwice, words };
  });
}

/** `first` and `last` are places on the path. */
export function joinPath(lattice: Lattice, path: number[], style: MarkerStyle): JoinedWord[] {
  return joinTokens(
    tokensOn(lattice, path).map((token) => token || EPSILON),
    { style },
  );
}

export function wordsOn(lattice: Lattice, path: number[], style: MarkerStyle): string[] {
  return joinPath(lattice, path, style).map(({ text }) => text);
}
