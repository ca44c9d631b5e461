/** Merges the neighbours with the lowest rank, leftmost first, until no pair has one. */
export function mergeByRank(
  symbols: string[],
  rankOf: (left: string, right: string) => number | undefined,
): string[] {
  const rankAt = (at: number): number =>
    at + 1 < symbols.length ? (rankOf(symbols[at], symbols[at + 1]) ?? Infinity) : Infinity;
  const ranks = symbols.map((_, at) => rankAt(at));
  for (;;) {
    let best = 0;
    for (let at = 1; at < ranks.length; at++) if (ranks[at] < ranks[best]) best = at;
    if (!(ranks[best] < Infinity)) return symbols;
    symbols.splice(best, 2, symbols[best] + symbols[best + 1]);
    ranks.splice(best, 2, rankAt(best));
    if (best > 0) ranks[best - 1] = rankAt(best - 1);
  }
}
