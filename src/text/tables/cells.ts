interface Cut {
  /** As they are written, with their quotes and spaces. */
  cells: string[];
  /** False if text follows a closing quote. */
  isClean: boolean;
  /** Whether a quote opens a cell and does not close. It is then a character like any other. */
  isOpen: boolean;
}

/** The one splitter. Quotes count only where they open a cell. */
function cutCells(text: string, separator: string): Cut {
  if (!text.includes('"')) return { cells: text.split(separator), isClean: true, isOpen: false };
  const cut: Cut = { cells: [], isClean: true, isOpen: false };
  for (let start = 0, end; start <= text.length; start = end + 1) {
    let opening = start;
    while (text[opening] === " ") opening++;
    const closing = text[opening] === '"' ? closingQuote(text, opening + 1) : undefined;
    let after = (closing ?? start) + 1;
    while (closing !== undefined && text[after] === " ") after++;
    const isWrapped = closing !== undefined && closing > 0 && (text[after] ?? separator) === separator;
    const startsQuoted = text[start] === '"';
    cut.isOpen ||= startsQuoted && closing === -1;
    cut.isClean &&= isWrapped || !startsQuoted;
    end = text.indexOf(
      separator,
      isWrapped || (startsQuoted && separator !== "\t" && closing! > 0) ? closing : start,
    );
    if (end < 0) end = text.length;
    cut.cells.push(text.slice(start, end));
  }
  return cut;
}

/** For a list, where only the whole column shows whether quotes are text. Cells are trimmed, and keep their quotes. */
export function rawCells(text: string, separator: string): string[] {
  return cutCells(text, separator).cells.map((cell) => cell.trim());
}

/** The cells without their quotes, or undefined if the text ends inside one. */
export function splitCells(text: string, separator: string): Omit<Cut, "isOpen"> | undefined {
  const { cells, isClean, isOpen } = cutCells(text, separator);
  const unwrapped = (cell: string): string =>
    cell.includes('"') && isQuoted(cell.trim()) ? cell.trim().slice(1, -1).replaceAll('""', '"') : cell;
  return isOpen ? undefined : { cells: cells.map(unwrapped), isClean };
}

/** The first quote from `at` on that is not doubled, or -1. */
function closingQuote(text: string, at: number): number {
  while ((at = text.indexOf('"', at)) >= 0 && text[at + 1] === '"') at += 2;
  return at;
}

export function isQuoted(cell: string): boolean {
  return (
    cell.length > 1 &&
    cell[0] === '"' &&
    cell.endsWith('"') &&
    !cell.slice(1, -1).replaceAll('""', "").includes('"')
  );
}

export function unquote(cell: string): string {
  return isQuoted(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;
}

/** Excel's way to name the separator, on the first line. */
export function declaredSeparator(line: string): string | undefined {
  return /^"?sep=([^\p{L}\p{N}])"?[,;\s]*$/iu.exec(line)?.[1];
}

export interface Dialect {
  separator: string;
  /** Whether a quote at the start of a cell always wraps it. Most writers of TSV leave quotes as text. */
  isQuoting: boolean;
  /** The number of columns, if known. */
  width?: number;
}
