/**
 * Compressed pointers (Raj and Whittaker 2003). First children only rise, so an entry keeps the low bits of its own, and
 * a list says at which entry each value of the high bits starts. That list lies before the order's table: a head, padding
 * to a multiple of eight bytes in the file, and 64 bits for each value. Unigrams keep whole pointers.
 */
import { viewOf } from "../../../base/bytes.js";
import { bitsFor } from "./bits.js";
import { damagedError, partVersionError } from "./header.js";

export const POINTERS_HEAD_BYTES = 8;
const VERSION = 0;
/** A limit that leaves each order the number of high bits that makes it smallest. */
export const ANY_POINTER_BITS = 255;

/** How many bits of a pointer stay in an entry of `order`: as many as make the order smallest. */
export function lowBitsOf(counts: number[], order: number, pointerBits = 0): number {
  const [entries, children] = [counts[order - 1] + 1, counts[order] ?? 0];
  const cost = (bits: number): number => 64 * Math.floor(children / 2 ** bits) + entries * bits;
  const whole = bitsFor(children);
  let best = whole;
  for (let bits = whole - 1; bits >= Math.max(whole - pointerBits, 0); bits--)
    if (cost(bits) < cost(best)) best = bits;
  return best;
}

export function pointersBytes(children: number, lowBits: number): number {
  return POINTERS_HEAD_BYTES + 8 * (Math.floor(children / 2 ** lowBits) + 1) + 7;
}

/** The whole section, for `position` in the file. `childEnds` has, for each entry, the first child of the next. */
export function writePointers(
  childEnds: Int32Array,
  lowBits: number,
  pointerBits: number,
  position: number,
): Uint8Array {
  const bytes = new Uint8Array(pointersBytes(childEnds.at(-1) ?? 0, lowBits));
  bytes.set([VERSION, pointerBits]);
  const [view, start] = [viewOf(bytes), POINTERS_HEAD_BYTES + (-position & 7)];
  for (let entry = 0, high = 1; entry < childEnds.length; entry++)
    for (; high <= childEnds[entry] >>> lowBits; high++) view.setUint32(start + 8 * high, entry + 1, true);
  return bytes;
}

/** Returns the limit on the high bits. */
export function readPointersHead([version, pointerBits]: Uint8Array, file: string): number {
  if (version !== VERSION) throw partVersionError("pointer compression", version, VERSION, file);
  return pointerBits;
}

/** `bytes` is the section after its head, and `position` where that lies in the file. */
export function readHighStarts(
  bytes: Uint8Array,
  position: number,
  entries: number,
  file: string,
): Int32Array {
  const [view, padding] = [viewOf(bytes), -position & 7];
  const starts = new Int32Array(Math.floor(bytes.length / 8));
  for (let high = 1; high < starts.length; high++) {
    starts[high] = view.getInt32(padding + 8 * high, true);
    if (starts[high] < starts[high - 1] || starts[high] > entries) throw damagedError(file);
  }
  return starts;
}

/** Finds the high bits of an entry's pointer. */
export class HighBits {
  /** The high bits of every 2^`shift`th entry, which leave a search only a step or two. */
  private readonly guide: Int32Array;
  private readonly shift: number;

  constructor(
    private readonly starts: Int32Array,
    entries: number,
  ) {
    this.shift = Math.max(bitsFor(entries) - bitsFor(starts.length), 0);
    this.guide = new Int32Array((entries >> this.shift) + 2);
    for (let at = 0, high = 0; at < this.guide.length; at++) {
      while (high + 1 < starts.length && starts[high + 1] <= at * 2 ** this.shift) high++;
      this.guide[at] = high;
    }
  }

  of(entry: number): number {
    const { starts, guide, shift } = this;
    let least = guide[entry >> shift];
    for (let most = guide[(entry >> shift) + 1]; least < most;) {
      const middle = (least + most + 1) >>> 1;
      if (starts[middle] <= entry) least = middle;
      else most = middle - 1;
    }
    return least;
  }
}
