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

/**
 * Node's own kind of byte array, where there is one. Its files come in those, so the kernels then see one kind
 * only, and it converts text faster.
 */
const NodeBuffer = (globalThis as { Buffer?: BufferConstructor }).Buffer;
const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** The bytes may hold anything. */
export function allocate(length: number): Uint8Array {
  return NodeBuffer ? NodeBuffer.allocUnsafeSlow(length) : new Uint8Array(length);
}

export function utf8Of(text: string): Uint8Array {
  return NodeBuffer ? NodeBuffer.from(text) : encoder.encode(text);
}

/** Bytes that are not UTF-8 become U+FFFD. */
export function textOf(bytes: Uint8Array, start = 0, end = bytes.length): string {
  return NodeBuffer && bytes instanceof NodeBuffer
    ? bytes.toString(undefined, start, end)
    : decoder.decode(bytes.slice(start, end));
}

export function isValidUtf8(bytes: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(
      bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes),
    );
    return true;
  } catch {
    return false;
  }
}

export function concatenated(pieces: ArrayLike<number>[]): Uint8Array {
  const whole = allocate(pieces.reduce((length, piece) => length + piece.length, 0));
  pieces.reduce((at, piece) => (whole.set(piece, at), at + piece.length), 0);
  return whole;
}

export function startsWith(bytes: Uint8Array, start: Uint8Array, at = 0): boolean {
  return start.every((byte, index) => bytes[at + index] === byte);
}

/** `buffer` if it has room for `length` bytes, or else a longer copy. */
export function bufferWithRoom<Bytes extends Uint8Array>(buffer: Bytes, length: number): Bytes {
  if (length <= buffer.length) return buffer;
  // Memory costs only once it is written, so a small buffer grows in long steps and is copied less.
  const grown = allocate(Math.ceil(1.5 * length) + Math.min(2 * buffer.length, 8 << 20));
  grown.set(buffer);
  return grown as Bytes;
}

/** Writes a short text, and returns its end. For Latin, Greek and Cyrillic this beats the call into the runtime. */
export function writeUtf8(text: string, target: Uint8Array, start: number): number {
  let end = start;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x800) return start + encoder.encodeInto(text, target.subarray(start)).written;
    if (unit < 0x80) target[end++] = unit;
    else {
      target[end++] = 0xc0 | (unit >> 6);
      target[end++] = 0x80 | (unit & 0x3f);
    }
  }
  return end;
}

export const LINE_FEED = 10;
