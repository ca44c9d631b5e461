/** Numbers packed at any bit of an array, lowest bit first. Offsets may pass 2³², so they are divided and not shifted. */

export const SIGN_BIT = 1 << 31;

/** The 32 bits from `offset` on. */
export function readBits(words: Int32Array, offset: number): number {
  const at = Math.floor(offset / 32);
  const shift = offset & 31;
  return (words[at] >>> shift) | ((words[at + 1] << 1) << (31 - shift));
}

/** The place must still be zero. */
export function writeBits(words: Int32Array, offset: number, value: number): void {
  const at = Math.floor(offset / 32);
  const shift = offset & 31;
  words[at] |= value << shift;
  words[at + 1] |= (value >>> 1) >>> (31 - shift);
}

/** How many bits hold the numbers up to `most`. */
export function bitsFor(most: number): number {
  return 32 - Math.clz32(most);
}

const float = new Float32Array(1);
const floatBits = new Int32Array(float.buffer);

export function floatOf(bits: number): number {
  floatBits[0] = bits;
  return float[0];
}

export function bitsOf(value: number): number {
  float[0] = value;
  return floatBits[0];
}
