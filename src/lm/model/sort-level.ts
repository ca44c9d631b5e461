/** Sorts the n-grams of one order, which a file may list in any order. */

/** Longer runs of siblings are left to the library's sort. */
const FEW = 24;

/** The places of the n-grams, by parent and then unit. Equal ones keep their order. `ends` has a place for each parent from `least` on, and gets where its children end. */
export function sortedPlaces(
  parents: Int32Array,
  units: Int32Array,
  least: number,
  ends: Int32Array,
): Int32Array {
  const places = new Int32Array(parents.length);
  ends.fill(0);
  for (let at = 0; at < parents.length; at++) ends[parents[at] - least]++;
  for (let parent = 0, total = 0; parent < ends.length; parent++) {
    total += ends[parent];
    ends[parent] = total - ends[parent];
  }
  for (let at = 0; at < parents.length; at++) places[ends[parents[at] - least]++] = at;

  for (let parent = 0, start = 0; parent < ends.length; start = ends[parent++]) {
    const end = ends[parent];
    if (end - start > FEW) places.subarray(start, end).sort((a, b) => units[a] - units[b] || a - b);
    else {
      for (let next = start + 1; next < end; next++) {
        const place = places[next];
        let at = next;
        for (; at > start && units[places[at - 1]] > units[place]; at--) places[at] = places[at - 1];
        places[at] = place;
      }
    }
  }
  return places;
}

/** Puts a column of 32-bit numbers in the order of `places`. */
export function reorder(column: Int32Array | Float32Array, places: Int32Array, scratch: Int32Array): void {
  const bits = new Int32Array(column.buffer, column.byteOffset, places.length);
  for (let at = 0; at < places.length; at++) scratch[at] = bits[places[at]];
  bits.set(scratch);
}
