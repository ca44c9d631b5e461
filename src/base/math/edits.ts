/** The step of an alignment: correct, substituted, deleted from the reference, or inserted. */
export type Edit = "C" | "S" | "D" | "I";

/** One step of an alignment. A side that has no word there is empty. */
export interface AlignedPair {
  edit: Edit;
  reference: string;
  hypothesis: string;
}

/** Above this many cells, bit vectors are worth their setting up. */
const SMALL_TABLE = 1024;

/** The Levenshtein distance, in memory linear in the texts. */
export function editDistance<Item>(a: ArrayLike<Item>, b: ArrayLike<Item>): number {
  let [start, endA, endB] = [0, a.length, b.length];
  while (start < endA && start < endB && a[start] === b[start]) start++;
  while (endA > start && endB > start && a[endA - 1] === b[endB - 1]) [endA, endB] = [endA - 1, endB - 1];
  if ((endA - start) * (endB - start) > SMALL_TABLE) {
    const ids = new Map<Item, number>();
    const numbered = (items: ArrayLike<Item>, end: number): Int32Array => {
      const numbers = new Int32Array(end - start);
      for (let at = start; at < end; at++)
        numbers[at - start] = ids.get(items[at]) ?? ids.set(items[at], ids.size).size - 1;
      return numbers;
    };
    return distanceByBits(numbered(a, endA), numbered(b, endB), ids.size);
  }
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

function distanceByBits(pattern: Int32Array, text: Int32Array, vocabulary: number): number {
  const places = new Int32Array(vocabulary);
  const carries = new Int8Array(text.length).fill(1);
  for (let start = 0; start < pattern.length; start += 32) {
    const block = pattern.subarray(start, start + 32);
    block.forEach((item, at) => (places[item] |= 1 << at));
    advanceRows(carries, text, places, 0, block.length - 1);
    for (const item of block) places[item] = 0;
  }
  return carries.reduce((distance, carry) => distance + carry, pattern.length);
}

/**
 * Does up to 32 rows of the table of edit distances at once, by Myers's (1999) bit vectors. `carries` says how each
 * cell of the last row done differs from the cell on its left. `places[offset + item]` has a bit for each of the
 * new rows that holds the item, and `last` is the number of the last of them.
 */
export function advanceRows(
  carries: Int8Array,
  text: Int32Array,
  places: Int32Array,
  offset: number,
  last: number,
): void {
  for (let at = 0, plus = -1, minus = 0; at < text.length; at++) {
    const carry = carries[at];
    const equal = places[offset + text[at]];
    const vertical = equal | minus;
    const seeded = equal | (carry >>> 31);
    const horizontal = (((seeded & plus) + plus) ^ plus) | seeded;
    const rises = minus | ~(horizontal | plus);
    const falls = plus & horizontal;
    carries[at] = ((rises >>> last) & 1) - ((falls >>> last) & 1);
    const shiftedRises = (rises << 1) | ((carry + 1) >> 1);
    plus = (falls << 1) | (carry >>> 31) | ~(vertical | shiftedRises);
    minus = shiftedRises & vertical;
  }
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
