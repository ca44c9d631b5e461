import type { Place } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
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
export function modelOfCodes(lines: string[], { file }: Place): BpeModel | undefined {
  const version = /^#version:\s*(\S*)/.exec(lines[0])?.[1];
  const hasHeader = version !== undefined;
  // Other white space, such as a no-break space, is a letter to subword-nmt.
  const rows = lines
    .map((text, at) => ({ text, line: at + 1, fields: text.split(/[ \t]+/).filter(Boolean) }))
    .filter(({ fields, line }) => fields.length > 0 && !(hasHeader && line === 1));
  const hasCounts = rows.every(({ fields }) => fields.length === 3 && /^\d+$/.test(fields[2]));
  const marksEnds = rows.some(({ fields }) => fields[1]?.endsWith(WORD_END));
  const bad = rows.find(({ fields }) => fields.length !== (hasCounts ? 3 : 2));
  if (!hasHeader && (bad || !marksEnds)) return undefined;

  if (hasHeader && !/^0\.[12](\.0)*$/.test(version))
    throw inputError(
      "unsupported",
      `codes of version ${quote(version)} are unknown`,
      "Give version 0.1 or 0.2",
      {
        file,
        line: 1,
      },
    );
  if (bad)
    throw inputError("malformed-line", `${quote(bad.text)} is not a merge`, "Write two symbols on a line", {
      file,
      line: bad.line,
    });
  if (rows.length === 0)
    throw inputError("empty-input", "these codes have no merges", "Get a whole copy", { file });
  if (!marksEnds && rows.some(({ fields }) => /^[Ġ▁]/.test(fields[0]))) {
    throw inputError(
      "unsupported",
      "these are the merges of a Hugging Face tokenizer, which marks the starts of words",
      "Give subword-nmt's codes, or a SentencePiece .model file",
      { file },
    );
  }
  return {
    fusesEnd: hasHeader ? !version.startsWith("0.1") : hasCounts,
    merges: rows.map(({ fields: [left, right] }) => `${left} ${right}`),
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
