/** One line of CoNLL-U, as both the corpus reader and the tagger take it. */

export const CONLLU_COLUMNS = 10;

const ID = /^\d+([-.]\d+)?$/;

/** A word, a token of several words (`1-2`) or an empty node (`1.1`). */
export interface ConlluRow {
  cells: string[];
  /** The numbers of the words that it covers. An empty node covers none. */
  first: number;
  last: number;
  isWord: boolean;
}

/** Also true of a damaged line, which must be refused and not read as text. */
export function isConllu(line: string): boolean {
  const cells = line.trim().split("\t");
  return cells.length > 5 && ID.test(cells[0].trim());
}

/** Undefined if the line is no row. */
export function conlluRowOf(line: string): ConlluRow | undefined {
  const cells = line.split("\t").map((cell) => cell.trim());
  if (cells.length < CONLLU_COLUMNS || !ID.test(cells[0])) return undefined;
  const [first, last = first] = cells[0].includes(".") ? [0] : cells[0].split("-").map(Number);
  return { cells, first, last, isWord: first > 0 && first === last };
}

export function touchesNextWord({ cells }: ConlluRow): boolean {
  return cells[9].includes("SpaceAfter=No");
}
