/** The step of an alignment: correct, substituted, deleted from the reference, or inserted. */
export type Edit = "C" | "S" | "D" | "I";

/** The Levenshtein distance, in memory linear in the texts. */
export function editDistance<Item>(a: ArrayLike<Item>, b: ArrayLike<Item>): number {
  let [start, endA, endB] = [0, a.length, b.length];
  while (start < endA && start < endB && a[start] === b[start]) start++;
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1]) [endA, endB] = [endA - 1, endB - 1];
  const row = new Int32Array(endB - start + 1);
  for (let j = 0; j < row.length; j++) row[j] = j;
  for (let i = start; i < endA; i++) {
    let diagonal = row[0]++;
    for (let j = 1; j < row.length; j++) {
      const best = Math.min(diagonal + (a[i] === b[start + j - 1] ? 0 : 1), row[j] + 1, row[j - 1] + 1);
      diagonal = row[j];
      row[j] = best;
    }
  }
  return row[row.length - 1];
}

const STEPS: Edit[] = ["C", "S", "D", "I"];

/** An alignment with the fewest errors and, among those, the most matches. */
export function align<Item>(reference: ArrayLike<Item>, hypothesis: ArrayLike<Item>): Edit[] {
  const width = hypothesis.length + 1;
  const error = width + reference.length;
  const steps = new Uint8Array((reference.length + 1) * width).fill(3, 0, width);
  const row = Float64Array.from({ length: width }, (_, j) => j * error);
  for (let i = 1; i <= reference.length; i++) {
    let diagonal = row[0];
    row[0] += error;
    steps[i * width] = 2;
    for (let j = 1; j < width; j++) {
      const same = reference[i - 1] === hypothesis[j - 1];
      const paired = diagonal + (same ? -1 : error);
      diagonal = row[j];
      row[j] = Math.min(paired, diagonal + error, row[j - 1] + error);
      steps[i * width + j] = row[j] === paired ? +!same : row[j] === diagonal + error ? 2 : 3;
    }
  }
  const edits: Edit[] = [];
  for (let i = reference.length, j = hypothesis.length; i > 0 || j > 0;) {
    const edit = STEPS[steps[i * width + j]];
    edits.push(edit);
    if (edit !== "I") i--;
    if (edit !== "D") j--;
  }
  return edits.reverse();
}
