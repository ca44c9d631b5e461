/** Cuts a line into cells. */

/**
 * Quotes count only where they open and close a whole cell, so a stray one is a character like any other.
 * Cells are trimmed, and keep their quotes.
 */
export function rawCells(text: string, separator: string): string[] {
  const cells: string[] = [];
  for (let start = 0; start <= text.length;) {
    while (text[start] === " ") start++;
    let end = text.indexOf(separator, text[start] === '"' ? endOfQuoted(text, start, separator) : start);
    if (end < 0) end = text.length;
    cells.push(text.slice(start, end).trim());
    start = end + 1;
  }
  return cells;
}

/** `start` itself if no quote closes the cell. */
function endOfQuoted(text: string, start: number, separator: string): number {
  const close = closingQuote(text, start + 1);
  if (close < 0) return start;
  let end = close + 1;
  while (text[end] === " ") end++;
  return end === text.length || text[end] === separator ? end : start;
}

/** The first quote from `at` on that is not doubled, or -1. */
export function closingQuote(text: string, at: number): number {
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
