/** What `score` writes for a block of lines. */
import { Marking } from "../../morphs/markers/mark.js";
import type { Marker } from "../../morphs/markers/styles.js";
import type { LanguageModel } from "../model/language-model.js";
import { type ScoredLines, TextScorer, lineLogProb, unknownTokens } from "./text-scorer.js";
import { WordFinder } from "./word-finder.js";

export interface RowStyle {
  marker: Marker;
  perToken: boolean;
}

/** The rows, and the sums of their columns. */
export interface Rows {
  text: string;
  lines: number;
  /** Of a logarithm. Whole numbers add up alike in any order. */
  millionths: number;
  tokens: number;
  words: number;
  oov: number;
}

export function rowWriter(model: LanguageModel, { marker, perToken }: RowStyle): (block: Uint8Array) => Rows {
  const [scorer, finder] = [new TextScorer(model), new WordFinder(new Marking(marker))];
  return (block) => {
    const lines = scorer.score(block);
    const rows = { text: "", lines: lines.starts.length - 1, millionths: 0, tokens: 0, words: 0, oov: 0 };
    for (let line = 0; line < rows.lines; line++) {
      const logProb = lineLogProb(lines, line);
      const tokens = lines.starts[line + 1] - lines.starts[line] - 1;
      const words = finder.find(lines, line);
      const oov = unknownTokens(lines, line);
      rows.text += `${logProb.toFixed(6)}\t${tokens}\t${words}\t${oov}${perToken ? tokenFields(lines, line) : ""}\n`;
      rows.millionths += Math.round(1e6 * logProb);
      rows.tokens += tokens;
      rows.words += words;
      rows.oov += oov;
    }
    return rows;
  };
}

function tokenFields({ table, starts, tokens, orders, logProbs }: ScoredLines, line: number): string {
  let fields = "";
  for (let at = starts[line] + 1; at < starts[line + 1]; at++)
    fields += `\t${table.text(tokens[at])} ${orders[at]} ${logProbs[at].toFixed(6)}`;
  return fields;
}
