/**
 * A mutation (Kohonen et al. 2009) is a list of operations on the end of a morph. Each finds the k-th `from`
 * to the left of the last one's target, and replaces it with `to` or deletes it. Nothing is ever inserted,
 * so a mutation cannot pose as a suffix.
 */
export type Mutation = [k: number, from: string, to: string][];

/** As in the papers: `(-a t|n)`, `(2n|s)`. */
export function formatMutation(mutation: Mutation): string {
  return `(${mutation.map(([k, from, to]) => `${to ? "" : "-"}${k > 1 ? k : ""}${from}${to && `|${to}`}`).join(" ")})`;
}

/** Undefined if a target is missing. */
export function mutate(letters: string[], mutation: Mutation): string[] | undefined {
  const result = [...letters];
  let at = letters.length;
  for (const [k, from, to] of mutation) {
    for (let found = 0; found < k; found++) {
      if (at === 0 || (at = letters.lastIndexOf(from, at - 1)) < 0) return undefined;
    }
    result[at] = to;
  }
  return result.filter(Boolean);
}

/** The shortest mutation of `base` into `surface`, with edits as far right as they go. None if `surface` is longer. */
export function findMutation(base: ArrayLike<string>, surface: ArrayLike<string>): Mutation | undefined {
  const deletions = base.length - surface.length;
  if (deletions < 0) return undefined;
  // The fewest edits for the first i letters of `base`, of which d are deleted.
  const width = deletions + 1;
  const edits = new Array<number>((base.length + 1) * width).fill(Infinity);
  const keeping = (i: number, d: number): number =>
    i > d && i - d <= surface.length
      ? edits[(i - 1) * width + d] + +(base[i - 1] !== surface[i - 1 - d])
      : Infinity;
  const deleting = (i: number, d: number): number => (d > 0 ? edits[(i - 1) * width + d - 1] + 1 : Infinity);
  edits[0] = 0;
  for (let i = 1; i <= base.length; i++)
    for (let d = 0; d <= deletions; d++) edits[i * width + d] = Math.min(keeping(i, d), deleting(i, d));

  const mutation: Mutation = [];
  for (let i = base.length, d = deletions, passed: string[] = []; i > 0; i--) {
    const from = base[i - 1];
    const to = deleting(i, d) <= keeping(i, d) ? (d--, "") : surface[i - 1 - d];
    passed.push(from);
    if (to === from) continue;
    mutation.push([passed.filter((letter) => letter === from).length, from, to]);
    passed = [];
  }
  return mutation;
}
