/** The averaged perceptron that the tagger and the lemmatizer share. */
import { withRoom } from "../../base/math/arrays.js";
import { PairIndex } from "../../base/math/pair-index.js";
import { HashTable } from "./hash-table.js";

/** One update. Weights are whole numbers, so this is also how finely their averages are kept. */
export const STEP = 8;
export const MARKS = 128;

/** A pick of one among options. An option scores its columns in each of the `rows`, and its own marks. */
export interface Choice {
  /** For each option: a column of its own, then those that it shares with others. */
  columns: number[][];
  /** A row of weights for each feature. */
  rows: number[];
  /** How many of the first rows learn of shared columns only. A vague feature would fill a row with all the others. */
  vague: number;
  /** Features of one option alone, the same number for each, end to end. */
  marks: number[];
}

/** There are four kinds of mark, with 32 values each. */
export function mark(kind: number, value: number): number {
  return 32 * kind + value;
}

/** The number of binary digits, up to `most`, so that counts of a size share a weight. */
export function magnitude(count: number, most: number): number {
  return Math.min(32 - Math.clz32(count), most);
}

export class FeatureWeights {
  private readonly sums: Int32Array;

  constructor(
    readonly width: number,
    readonly table = new HashTable(),
    readonly marks = new Int32Array(MARKS),
  ) {
    this.sums = new Int32Array(width);
  }

  row(kind: number, key: number): number {
    return this.table.find(kind, key);
  }

  /** Adds to `scores` what `rows` give each option. */
  addRows(rows: number[], columns: number[][], scores: Float64Array): void {
    const { sums } = this;
    const { cells, spans } = this.table;
    // Other columns gather rubbish, which is cheaper than passing over them.
    for (let option = 0; option < columns.length; option++)
      for (let own = columns[option], at = 0; at < own.length; at++) sums[own[at]] = 0;
    for (let row = 0; row < rows.length; row++)
      for (let at = spans[2 * rows[row]], end = spans[2 * rows[row] + 1]; at < end; at += 2)
        sums[cells[at]] += cells[at + 1];
    for (let option = 0; option < columns.length; option++)
      for (let own = columns[option], at = 0; at < own.length; at++) scores[option] += sums[own[at]];
  }

  /** Adds each option's score to `scores`. */
  addChoice({ columns, rows, marks }: Choice, scores: Float64Array): void {
    this.addRows(rows, columns, scores);
    const each = marks.length / columns.length;
    for (let option = 0, at = 0; option < columns.length; option++)
      for (const end = at + each; at < end; at++) scores[option] += this.marks[marks[at]];
  }
}

/** Weights that learn. */
export class Perceptron extends FeatureWeights {
  private time = 1;
  /** Numbers the weights by row and column. */
  private readonly ids = new PairIndex();
  private offsets = new Int32Array(0);
  /** Each weight's changes times their moments, from which its average follows without a visit at every tick. */
  private timed = new Float64Array(0);
  private readonly timedMarks = new Float64Array(MARKS);

  override row(kind: number, key: number): number {
    return this.table.claim(kind, key);
  }

  /** Ends an example. */
  tick(): void {
    this.time++;
  }

  change(row: number, column: number, sign: number): void {
    const { table, ids } = this;
    const known = ids.size;
    const id = ids.add(row, column);
    if (id === known) {
      this.offsets = withRoom(this.offsets, ids.size);
      this.timed = withRoom(this.timed, ids.size);
      this.offsets[id] = table.end(row) - table.start(row) + 1;
      table.append(row, column, 0);
    }
    table.cells[table.start(row) + this.offsets[id]] += sign * STEP;
    this.timed[id] += sign * STEP * this.time;
  }

  /** Moves weight from the `wrong` option to the `right` one. */
  correct(choice: Choice, right: number, wrong: number): void {
    this.favour(choice, right, wrong, 1);
    this.favour(choice, wrong, right, -1);
  }

  /** Weights no larger than `negligible` are left out, which makes a model much smaller and no worse. */
  averaged(negligible = 6): FeatureWeights {
    const packed = this.table.pack((row, column, weight) => {
      const average = Math.round(weight - this.timed[this.ids.find(row, column)] / this.time);
      return Math.abs(average) > negligible ? average : 0;
    });
    const marks = this.marks.map((weight, at) => Math.round(weight - this.timedMarks[at] / this.time));
    return new FeatureWeights(this.width, HashTable.unpack(packed), marks);
  }

  private favour({ columns, rows, vague, marks }: Choice, option: number, rival: number, sign: number): void {
    const own = columns[option];
    own.forEach((column, at) => {
      if (columns[rival].includes(column)) return;
      for (let row = at === 0 && own.length > 1 ? vague : 0; row < rows.length; row++)
        this.change(rows[row], column, sign);
    });
    const each = marks.length / columns.length;
    for (const mark of marks.slice(option * each, (option + 1) * each)) {
      this.marks[mark] += sign * STEP;
      this.timedMarks[mark] += sign * STEP * this.time;
    }
  }
}

/** The first of the highest scores. */
export function argMax(scores: Float64Array): number {
  let best = 0;
  for (let option = 1; option < scores.length; option++) if (scores[option] > scores[best]) best = option;
  return best;
}

/** Scores to start from in training: the right option must win by `margin`. */
export function handicap(options: number, right: number, margin: number): Float64Array {
  const scores = new Float64Array(options);
  scores[right] = -margin;
  return scores;
}
