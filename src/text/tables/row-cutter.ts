/** Cuts the lines of a CSV or TSV file into rows, so that a quote left open can be told from a cell of several lines. */
import { type Dialect, splitCells } from "./cells.js";

export interface Row {
  cells: string[];
  line: number;
  /** How many lines of the file it took. */
  lines: number;
  /** Whether a quote opens in it and never closes rightly. */
  isOpen?: boolean;
}

const MOST_CELL_LINES = 100_000;
const WRAPPED = /^"[^]*"$/;

/** Takes a file's lines in order, and holds back those that may be inside a cell. */
export class RowCutter {
  private held: string[] = [];
  /** How many of the held lines are known not to close the quote of the first. */
  private searched = 1;

  constructor(
    private readonly dialect: Dialect,
    /** The number of the first line. */
    private line: number,
  ) {}

  /** `isLast` says that no more lines will come. */
  cut(lines: string[], isLast = false): Row[] {
    const all = this.held.concat(lines);
    const rows: Row[] = [];
    let at = 0;
    for (let row; at < all.length && (row = this.rowAt(all, at, isLast)); at += row.lines) {
      rows.push(row);
      this.line += row.lines;
      this.searched = 1;
    }
    this.held = all.slice(at);
    return rows;
  }

  /** Undefined if that takes more lines. */
  private rowAt(lines: string[], first: number, isLast: boolean): Row | undefined {
    const { separator, isQuoting, width } = this.dialect;
    const { line } = this;
    const split = splitCells(lines[first], separator);
    if (split)
      return { cells: isQuoting ? split.cells : this.asWritten(lines[first], split.cells), line, lines: 1 };

    const literal = lines[first].split(separator);
    for (; this.searched < MOST_CELL_LINES; this.searched++) {
      const next = lines[first + this.searched];
      if (next === undefined) {
        if (isLast) break;
        return undefined;
      }
      // Where quotes may be text, a line that would overfill the row is a row of its own.
      if (
        !isQuoting &&
        (width === 1 || literal.length + next.split(separator).length - 1 > (width ?? literal.length))
      )
        break;
      if (splitCells(`"${next}`, separator) === undefined) continue;
      const whole = splitCells(lines.slice(first, first + this.searched + 1).join("\n"), separator);
      if (whole?.isClean) return { cells: whole.cells, line, lines: this.searched + 1 };
      break;
    }
    return { cells: literal, line, lines: 1, isOpen: isQuoting };
  }

  /** A spreadsheet wraps a cell that has a quote or a tab. Any other quote is text. */
  private asWritten(text: string, unwrapped: string[]): string[] {
    const { separator, width } = this.dialect;
    if (!text.includes('"')) return unwrapped;
    const cells = text.split(separator);
    if (cells.length !== unwrapped.length && unwrapped.length === width) return unwrapped;
    return cells.map((cell) =>
      WRAPPED.test(cell) && cell.includes('""') ? (splitCells(cell, separator)?.cells[0] ?? cell) : cell,
    );
  }
}
