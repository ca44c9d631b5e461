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

/** Adds up the rows of a record's lines, so that each record has one row. */
export class RecordRows {
  /** The reader puts a record's later lines here before any of them is scored. */
  readonly continuedLines = new Set<number>();
  linesMerged = 0;
  private line = 0;
  private held?: string[];

  merged({ text, lines }: Rows): string {
    if (this.continuedLines.size === 0) {
      this.line += lines;
      return text;
    }
    let merged = "";
    for (const row of text.split("\n").slice(0, -1)) {
      const [fields, held] = [row.split("\t"), this.held];
      const sums =
        held &&
        fields.splice(0, 4).map((field, at) => (Number(field) + Number(held[at])).toFixed(at === 0 ? 6 : 0));
      this.held = sums ? sums.concat(held.slice(4), fields) : fields;
      if (this.continuedLines.delete(this.line)) this.linesMerged++;
      if (this.continuedLines.has(++this.line)) continue;
      merged += `${this.held.join("\t")}\n`;
      this.held = undefined;
    }
    return merged;
  }
}
