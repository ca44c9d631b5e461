/**
 * A quantized trie keeps, for each number above the unigrams, only which bin it falls in (Federico and Bertoldi 2006).
 * Its section of bins has a head, and then for each order the centres of the probabilities and of the back-offs.
 */
import { type Quantization, damagedError, partVersionError } from "./header.js";
import { MAX_BITS } from "./names.js";

export const BINS_HEAD_BYTES = 8;
const VERSION = 2;

/** The centres of one order's bins. The top order has no back-offs. */
export interface Bins {
  probabilities: Float32Array;
  backoffs: Float32Array;
}

export function binsBytes({ probabilityBits, backoffBits }: Quantization, top: number): number {
  return BINS_HEAD_BYTES + 4 * ((top - 1) * 2 ** probabilityBits + (top - 2) * 2 ** backoffBits);
}

export function binsHead({ probabilityBits, backoffBits }: Quantization): Uint8Array {
  return Uint8Array.of(VERSION, probabilityBits, backoffBits, 0, 0, 0, 0, 0);
}

export function readBinsHead(
  [version, probabilityBits, backoffBits]: Uint8Array,
  file: string,
): Quantization {
  if (version !== VERSION) throw partVersionError("quantization", version, VERSION, file);
  if ([probabilityBits, backoffBits].some((bits) => bits < 1 || bits > MAX_BITS)) throw damagedError(file);
  return { probabilityBits, backoffBits };
}

/** `centres` is the section after its head. */
export function binsOf(
  centres: Float32Array,
  { probabilityBits, backoffBits }: Quantization,
  order: number,
): Bins {
  const [probabilities, both] = [2 ** probabilityBits, 2 ** probabilityBits + 2 ** backoffBits];
  const own = centres.subarray((order - 2) * both, (order - 1) * both);
  return { probabilities: own.subarray(0, probabilities), backoffs: own.subarray(probabilities) };
}
