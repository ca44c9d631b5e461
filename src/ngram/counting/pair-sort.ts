const INSERTION_LIMIT = 40;

/** Sorts ranges of `keys`, small whole numbers, and moves `values` along with them. */
export class PairSorter {
  readonly keys: Int32Array;
  readonly values: Int32Array;
  private readonly spareKeys: Int32Array;
  private readonly spareValues: Int32Array;
  private readonly keyBits: number;
  private readonly buckets = new Int32Array(1 << 11);

  static readonly BYTES_PER_PAIR = 16;

  constructor(capacity: number, keyLimit: number) {
    this.keys = new Int32Array(capacity);
    this.values = new Int32Array(capacity);
    this.spareKeys = new Int32Array(capacity);
    this.spareValues = new Int32Array(capacity);
    this.keyBits = 32 - Math.clz32(keyLimit - 1);
  }

  sort(start: number, end: number): void {
    if (end - start <= INSERTION_LIMIT) return this.insertionSort(start, end);
    // An even number of radix passes leaves the pairs where they started.
    const passes = this.keyBits <= (end - start > 1000 ? 22 : 16) ? 2 : 4;
    const bits = Math.ceil(this.keyBits / passes);
    const { keys, values, spareKeys, spareValues } = this;
    for (let pass = 0; pass < passes; pass += 2) {
      this.distribute(keys, values, start, spareKeys, spareValues, 0, end - start, pass * bits, bits);
      this.distribute(spareKeys, spareValues, 0, keys, values, start, end - start, (pass + 1) * bits, bits);
    }
  }

  private insertionSort(start: number, end: number): void {
    const { keys, values } = this;
    for (let next = start + 1; next < end; next++) {
      const key = keys[next];
      const value = values[next];
      let at = next;
      for (; at > start && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        values[at] = values[at - 1];
      }
      keys[at] = key;
      values[at] = value;
    }
  }

  /** One stable counting pass over the digit of `bits` bits at `shift`. */
  private distribute(
    fromKeys: Int32Array,
    fromValues: Int32Array,
    from: number,
    toKeys: Int32Array,
    toValues: Int32Array,
    to: number,
    count: number,
    shift: number,
    bits: number,
  ): void {
    const { buckets } = this;
    const mask = (1 << bits) - 1;
    for (let digit = 0; digit <= mask; digit++) buckets[digit] = 0;
    for (let at = from; at < from + count; at++) buckets[(fromKeys[at] >> shift) & mask]++;
    for (let digit = 0; digit <= mask; digit++) {
      const size = buckets[digit];
      buckets[digit] = to;
      to += size;
    }
    for (let at = from; at < from + count; at++) {
      const key = fromKeys[at];
      const target = buckets[(key >> shift) & mask]++;
      toKeys[target] = key;
      toValues[target] = fromValues[at];
    }
  }
}
