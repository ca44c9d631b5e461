import type { Method } from "../segmenter.js";
import { mergeByRank } from "./merges.js";

const WORD_END = "</w>";

export interface BpeModel {
  /** From version 0.2, the end of a word is part of its last letter. */
  fusesEnd: boolean;
  /** `left right`, the first merge first. */
  merges: string[];
}

/** Undefined if the lines are not subword-nmt's codes. fastBPE's, with a count after each merge, are read too. */
export function modelOfCodes(lines: string[]): BpeModel | undefined {
  const hasHeader = lines[0].startsWith("#version:");
  const rows = lines
    .slice(+hasHeader)
    .filter(Boolean)
    .map((line) => line.trimEnd().split(" "));
  const hasCounts = rows.every((row) => row.length === 3 && /^\d+$/.test(row[2]));
  if (
    !rows.every((row) => row.length === (hasCounts ? 3 : 2)) ||
    !(hasHeader || rows.some(([, right]) => right.endsWith(WORD_END)))
  )
    return undefined;
  return {
    fusesEnd: hasHeader ? !lines[0].includes("0.1") : hasCounts,
    merges: rows.map(([left, right]) => `${left} ${right}`),
  };
}

/** Byte-pair encoding (Sennrich et al. 2016). */
export const subwordNmt: Method<BpeModel> = {
  vocabulary: "unbounded",
  schema: (z) => z.object({ fusesEnd: z.boolean(), merges: z.array(z.string()) }),

  load({ fusesEnd, merges }, spelling) {
    const ranks = new Map(merges.map((merge, rank) => [merge, rank] as const).reverse());
    return {
      split(word): string[] {
        const letters = spelling.letters(word);
        letters.push(fusesEnd ? letters.pop() + WORD_END : WORD_END);
        const morphs = mergeByRank(letters, (left, right) => ranks.get(`${left} ${right}`));
        const last = morphs.pop()!.slice(0, -WORD_END.length);
        return last ? [...morphs, last] : morphs;
      },
    };
  },
};
