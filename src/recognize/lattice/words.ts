/** What a lattice's tokens do in words, and the words on a path. */
import { EPSILON } from "../../lm/formats/fst/fst.js";
import { type JoinedWord, isUnknownToken, joinTokens } from "../../morphs/markers/join.js";
import { unmark } from "../../morphs/markers/mark.js";
import { type MarkerStyle, WORD_BOUNDARY } from "../../morphs/markers/styles.js";
import type { Lattice } from "./lattice.js";
import { tokensOn } from "./paths.js";

export interface TokenRole {
  morph: string;
  /** It is `<w>`. */
  closes: boolean;
  /** It never joins a neighbour. */
  isAlone: boolean;
  joinsBack: boolean;
  goesOn: boolean;
  /** Its style marks both sides of a joint. */
  isMarkedTwice: boolean;
  /** What it adds to a sentence's count of words. */
  words: number;
}

export function rolesOf(tokens: string[], style: MarkerStyle): TokenRole[] {
  return tokens.map((token) => {
    const { morph, startsWord, endsWord } = unmark(token, style);
    const [closes, isAlone] = [token === WORD_BOUNDARY, isUnknownToken(token)];
    const goesOn = !closes && !isAlone && (style.boundaryToken === true || endsWord === false);
    const words = style.boundaryToken ? +closes : +(endsWord ?? startsWord ?? true);
    return {
      morph: closes ? "" : morph,
      closes,
      isAlone,
      joinsBack: startsWord === false,
      goesOn,
      isMarkedTwice: Boolean(style.prefix && style.suffix),
      words,
    };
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
