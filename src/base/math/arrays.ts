type Numbers = Int32Array | Uint32Array | Float32Array | Float64Array | Uint8Array | Uint16Array;

/** `array` if it has room for `length` numbers, or else a longer copy padded with zeros. */
export function withRoom<Array extends Numbers>(array: Array, length: number): Array {
  return length <= array.length ? array : resized(array, Math.ceil(Math.max(length, array.length * 1.5)));
}

export function resized<Array extends Numbers>(array: Array, length: number): Array {
  const grown = new (array.constructor as new (length: number) => Array)(length);
  grown.set(array);
  return grown;
}

/**
 * The next size for an array that is `full`, and that a file's header says will need `declared`. The header is
 * believed only as far as the data bears it out, and the last copy is still a small one.
 */
export function capacityToward(declared: number, full: number): number {
  if (full >= declared) return Math.ceil(1.5 * full);
  let capacity = declared;
  while (capacity > 32 * full + 4096) capacity = Math.ceil(capacity / 32);
  return Math.max(capacity, full + 1);
}

export function sum(values: Iterable<number>): number {
  let total = 0;
  for (const value of values) total += value;
  return total;
}

/** Scaled to sum to one. */
export function normalized(weights: number[]): number[] {
  return weights.map((weight) => weight / sum(weights));
}

export function range(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}

export function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(high, value));
}

/** Orders strings by UTF-16 code unit, which unlike `localeCompare` is the same on every machine. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}

/** The value of `key`, which is made and stored if there is none. */
export function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  return map.get(key) ?? map.set(key, make()).get(key)!;
}

/** Adds to a count in a map. */
export function tally<Key>(counts: Map<Key, number>, key: Key, amount = 1): void {
  counts.set(key, (counts.get(key) ?? 0) + amount);
}

/** Orders rows of a text and its count. Ties go by the text, so the order never depends on the input's. */
export function commonestFirst(a: CountedText, b: CountedText): number {
  return b[1] - a[1] || compareText(a[0], b[0]);
}

type CountedText = readonly [text: string, count: number, ...rest: unknown[]];
