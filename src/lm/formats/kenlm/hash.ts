/** The 64-bit hashes that KenLM's files are keyed by. Those of n-grams are kept as two 32-bit halves, for speed. */
import { concatenated, viewOf } from "../../../base/bytes.js";
import { range } from "../../../base/math/arrays.js";

const MURMUR = 0xc6a4a7935bd1e995n;
const TWO_32 = 2 ** 32;

/** MurmurHash64A (Appleby 2008) with a seed of zero. */
export function hashOfWord(bytes: Uint8Array): bigint {
  const times = (value: bigint): bigint => BigInt.asUintN(64, value * MURMUR);
  const fold = (value: bigint): bigint => value ^ (value >> 47n);
  const padded = viewOf(concatenated([bytes, new Uint8Array(8)]));
  let hash = times(BigInt(bytes.length));
  for (let at = 0; at < bytes.length; at += 8) {
    const block = padded.getBigUint64(at, true);
    hash = times(hash ^ (at + 8 <= bytes.length ? times(fold(times(block))) : block));
  }
  return fold(times(fold(hash)));
}

// An n-gram's key starts as its last word's id. Each earlier word makes it key × A xor (id + 1) × B.
const [A_LOW, A_HIGH] = halvesOf(8978948897894561157n);
const [B_LOW, B_HIGH] = halvesOf(17894857484156487943n);

/** B is odd, so it has an inverse modulo 2³², where odd numbers form a group of exponent 2³⁰. */
const B_INVERSE = range(30).reduce((power) => Math.imul(Math.imul(power, power), B_LOW), 1);

export function halvesOf(value: bigint): [low: number, high: number] {
  return [Number(value & 0xffffffffn), Number(value >> 32n)];
}

/** Extends the key at `at` by the word before its n-gram. */
export function extendKey(lows: Int32Array, highs: Int32Array, at: number, word: number): void {
  const low = lows[at];
  const keyHigh = carryOf(low >>> 0, A_LOW) + Math.imul(low, A_HIGH) + Math.imul(highs[at], A_LOW);
  highs[at] = keyHigh ^ (carryOf(word + 1, B_LOW) + Math.imul(word + 1, B_HIGH));
  lows[at] = Math.imul(low, A_LOW) ^ Math.imul(word + 1, B_LOW);
}

/** The word that extended one key to another, from their low halves. */
export function wordBetween(shorterLow: number, longerLow: number): number {
  return (Math.imul(longerLow ^ Math.imul(shorterLow, A_LOW), B_INVERSE) - 1) | 0;
}

/** The high half of a product. A double is off by at most 2¹¹ there, which the exact low half rounds away. */
function carryOf(a: number, b: number): number {
  return ((a * b - (Math.imul(a, b) >>> 0)) / TWO_32 + 0.5) | 0;
}

/** The key modulo `buckets`, which is under 2³⁰. The quotient is nearly right, so the remainder is small and its low half exact. */
export function bucketOf(low: number, high: number, buckets: number): number {
  const quotient = Math.floor(((high >>> 0) * TWO_32 + (low >>> 0)) / buckets);
  const remainder = (low - Math.imul(quotient, buckets)) | 0;
  return remainder >= 0 && remainder < buckets ? remainder : ((remainder % buckets) + buckets) % buckets;
}
