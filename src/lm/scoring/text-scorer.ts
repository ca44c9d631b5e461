/** Scores lines of tokens straight from their bytes, with no object for a token. */
import { withRoom } from "../../base/math/arrays.js";
import { LINE_END, type WordTable } from "../../base/word-table.js";
import { splitAtSpaces } from "../../text/symbols.js";
import type { LanguageModel } from "../model/language-model.js";
import { listedUnits } from "../model/unit-finder.js";
import { END_ID, START_ID, UNKNOWN_ID } from "../model/vocabulary.js";

/** The table starts afresh when it has this many tokens that the model lacks. */
const MOST_STRANGERS = 200_000;

/** Valid until the scorer is used again. */
export interface ScoredLines {
  /** The model's units, and after them the other tokens that were seen. */
  table: WordTable;
  /** Where each line's `<s>` is, and then where the next would be. A line ends with its `</s>`. */
  starts: number[];
  /** Ids in `table`. */
  tokens: Int32Array;
  logProbs: Float64Array;
  /** That of the n-gram that gave the probability, or 0 for an unknown token. */
  orders: Uint8Array;
}

export class TextScorer {
  private readonly unitCount: number;
  private table: WordTable;
  /** Whether a token is known to be one token that is scored. */
  private isPlain = new Uint8Array(0);
  /** For a model that has only hashes: the unit of each token in the table after its own. */
  private hashedUnits: number[] = [];
  private tokens = new Int32Array(0);
  private units = new Int32Array(0);
  private logProbs = new Float64Array(0);
  private orders = new Uint8Array(0);

  constructor(readonly model: LanguageModel) {
    this.table = listedUnits(model);
    this.unitCount = this.table.size;
  }

  /** `text` is whole lines. A token that the model lacks scores as `<unk>`. */
  score(text: Uint8Array): ScoredLines {
    const starts = this.read(text);
    const length = starts.at(-1)!;
    const { tokens, unitCount } = this;
    const units = (this.units = withRoom(this.units, length)).subarray(0, length);
    const logProbs = (this.logProbs = withRoom(this.logProbs, length));
    const orders = (this.orders = withRoom(this.orders, length));
    for (let at = 0; at < length; at++) units[at] = tokens[at] < unitCount ? tokens[at] : UNKNOWN_ID;
    if (this.model.findUnit) this.findHashed(units, this.model.findUnit);
    this.model.scoreAll(units, logProbs, orders);
    for (let at = 0; at < length; at++) if (units[at] === UNKNOWN_ID) orders[at] = 0;
    return { table: this.table, starts, tokens, logProbs, orders };
  }

  /** Each kind of token is hashed once. */
  private findHashed(units: Int32Array, findUnit: (token: string) => number): void {
    const { table, tokens, unitCount, hashedUnits } = this;
    for (let id = unitCount + hashedUnits.length; id < table.size; id++)
      hashedUnits.push(Math.max(findUnit(table.text(id)), UNKNOWN_ID));
    for (let at = 0; at < units.length; at++)
      if (tokens[at] >= unitCount) units[at] = hashedUnits[tokens[at] - unitCount];
  }

  private read(text: Uint8Array): number[] {
    if (this.table.size > this.unitCount + MOST_STRANGERS)
      [this.table, this.isPlain, this.hashedUnits] = [listedUnits(this.model), new Uint8Array(0), []];
    const starts = [0];
    // A byte gives at most two ids, as an empty line does.
    const tokens = (this.tokens = withRoom(this.tokens, 2 * text.length + 1));
    let length = 0;
    tokens[length++] = START_ID;
    for (const batch of this.table.scan(text)) {
      const isPlain = (this.isPlain = withRoom(this.isPlain, this.table.size));
      for (let at = 0; at < batch.length; at++) {
        const id = batch[at];
        if (id === LINE_END) {
          tokens[length++] = END_ID;
          starts.push(length);
          tokens[length++] = START_ID;
        } else if (isPlain[id] === 1) tokens[length++] = id;
        else for (const part of this.partsOf(id)) tokens[length++] = part;
      }
    }
    return starts;
  }

  /** White space beyond ASCII separates tokens too, and `<s>` and `</s>` in the text are passed over. */
  private partsOf(id: number): number[] {
    const parts = splitAtSpaces(this.table.text(id))
      .map((part) => this.table.addText(part))
      .filter((part) => part !== START_ID && part !== END_ID);
    if (parts[0] === id) this.isPlain[id] = 1;
    return parts;
  }
}

export function lineLogProb({ starts, logProbs }: ScoredLines, line: number): number {
  let total = 0;
  for (let at = starts[line] + 1; at < starts[line + 1]; at++) total += logProbs[at];
  return total;
}

export function unknownTokens({ starts, orders }: ScoredLines, line: number): number {
  let count = 0;
  for (let at = starts[line] + 1; at < starts[line + 1]; at++) if (orders[at] === 0) count++;
  return count;
}
