import { range, sum } from "./arrays.js";

/** How many distinct items have each count. */
export type Spectrum = Map<number, number>;

export type Curve = [x: number, y: number][];

const POINTS = 24;

function rowsOf(spectrum: Spectrum): [count: number, types: number][] {
  return [...spectrum].filter(([count]) => count > 0).sort((a, b) => b[0] - a[0]);
}

/** For shares of the text from a thousandth to all: how many distinct items a random sample of it has (Good and Toulmin 1956). */
export function growthCurve(spectrum: Spectrum): Curve {
  const rows = rowsOf(spectrum);
  return range(POINTS + 1).map((step) => {
    const share = Number((1000 ** (step / POINTS - 1)).toPrecision(4));
    return [share, Math.round(sum(rows.map(([count, types]) => types * (1 - (1 - share) ** count))))];
  });
}

/** For vocabularies of the commonest items: the share of new text outside them, by leaving out one token at a time. */
export function unknownRateCurve(spectrum: Spectrum): Curve {
  const rows = rowsOf(spectrum);
  const [tokens, distinct] = [
    sum(rows.map(([count, types]) => count * types)),
    sum(rows.map(([, types]) => types)),
  ];
  const sizes = new Set(range(POINTS + 1).map((step) => Math.ceil(distinct * 300 ** (step / POINTS - 1))));
  return Array.from(sizes, (size) => {
    let room = size;
    // The share of the items with each count that the vocabulary has room for.
    const admitted = new Map(
      rows.map(([count, types]) => [count, Math.min(Math.max((room -= types) + types, 0) / types, 1)]),
    );
    const firstOut = rows.find(([count]) => admitted.get(count)! < 1)?.[0] ?? 0;
    const chance = (count: number): number => (count > firstOut ? 1 : (admitted.get(count) ?? 0));
    return [
      size,
      Number(
        (1 - sum(rows.map(([count, types]) => count * types * chance(count - 1))) / tokens).toPrecision(4),
      ),
    ];
  });
}
