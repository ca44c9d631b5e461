/** What an entry of the lexicon may be made of, and what that makes it. */
import { range } from "../../../../base/math/arrays.js";
import { EDGE, NON_MORPHEME, PREFIX, STEM, SUFFIX } from "../flatcat/categories.js";

/** The two other entries that an entry is made of. */
export interface Parts {
  morphs: number[];
  categories: number[];
}

const NEVER = [
  [PREFIX, SUFFIX],
  [STEM, PREFIX],
  [SUFFIX, PREFIX],
  [SUFFIX, STEM],
];

export const CATEGORY_PAIRS = range(EDGE)
  .flatMap((first) => range(EDGE).map((second) => [first, second]))
  .filter(([first, second]) => !NEVER.some((pair) => pair[0] === first && pair[1] === second));

/** P(category | entry), given what its `own` use says and the same probabilities of its parts. */
export function restricted(
  own: number[],
  parts: Parts | undefined,
  sharesOf: (morph: number) => number[],
): number[] {
  if (!parts || parts.categories.includes(NON_MORPHEME)) return own;
  const [first, second] = parts.categories;
  const category = first === second ? first : STEM;
  const share =
    category === STEM
      ? 1 - own[NON_MORPHEME]
      : Math.min(sharesOf(parts.morphs[0])[category], sharesOf(parts.morphs[1])[category]);
  const shares = [0, 0, 0, 1 - share];
  shares[category] = share;
  return shares;
}
