/**
 * Coordinate descent on a grid, for a cost that is slow to measure and has no slope. It moves one value at a time,
 * and goes on in a direction for `patience` steps without a gain.
 */
export async function descend<Point extends { [Key in keyof Point]: number }>(
  start: Point,
  grids: { [Key in keyof Point]?: number[] },
  patience: number,
  isBetter: (tried: Point, best: Point) => boolean | Promise<boolean>,
): Promise<Point> {
  let best = start;
  for (let before; before !== best;) {
    before = best;
    for (const key of Object.keys(grids) as (keyof Point)[]) {
      const [from, grid = []] = [best[key], grids[key]];
      for (const values of [
        grid.filter((value) => value > from),
        grid.filter((value) => value < from).reverse(),
      ]) {
        let misses = 0;
        for (const value of values) {
          const point = { ...best, [key]: value };
          if (await isBetter(point, best)) [best, misses] = [point, 0];
          else if (++misses === patience) break;
        }
      }
    }
  }
  return best;
}
