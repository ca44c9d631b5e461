/** How far past its end `copyBytes` may read and write. */
export const COPY_SLACK = 16;

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Copies a short text, and returns where it ends in `target`. Moving a fixed number of bytes, too many,
 * is faster than a loop whose length the processor cannot predict. Floats move eight at once, and UTF-8
 * never has the bits of a NaN, which a processor might change.
 */
export function copyBytes(
  source: DataView,
  start: number,
  end: number,
  target: DataView,
  at: number,
): number {
  const targetEnd = at + end - start;
  do {
    target.setFloat64(at, source.getFloat64(start, true), true);
    target.setFloat64(at + 8, source.getFloat64(start + 8, true), true);
    start += 16;
    at += 16;
  } while (start < end);
  return targetEnd;
}

/** `buffer` if it has room for `length` bytes, or else a longer copy. */
export function bufferWithRoom(buffer: Buffer, length: number): Buffer {
  if (length <= buffer.length) return buffer;
  // Memory costs only once it is written, so a small buffer grows in long steps and is copied less.
  const grown = Buffer.allocUnsafeSlow(Math.ceil(1.5 * length) + Math.min(2 * buffer.length, 8 << 20));
  buffer.copy(grown);
  return grown;
}

/** Writes a short text, and returns its end. For Latin, Greek and Cyrillic this beats the call into `Buffer.write`. */
export function writeUtf8(text: string, target: Buffer, start: number): number {
  let end = start;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x800) return start + target.write(text, start);
    if (unit < 0x80) target[end++] = unit;
    else {
      target[end++] = 0xc0 | (unit >> 6);
      target[end++] = 0x80 | (unit & 0x3f);
    }
  }
  return end;
}
