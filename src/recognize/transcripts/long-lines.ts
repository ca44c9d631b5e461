/** Lets `join` take a line of any length, a slice at a time. */
import { LINE_FEED } from "../../base/bytes.js";
import { inputError } from "../../base/errors.js";
import { type Block, countLines } from "../../system/io/lines.js";

const SLICE_BYTES = 1 << 16;
const MAX_TOKEN_BYTES = 64 << 20;
const SPACE = 32;

/** Cuts a block into small ones, and single lines that are long. */
export function* partsOf({ bytes, file, line }: Block): Generator<Block & { isLong: boolean }> {
  for (let start = 0; start < bytes.length;) {
    const lastEnd = bytes.lastIndexOf(LINE_FEED, start + SLICE_BYTES);
    const isLong = lastEnd < start;
    const end = (isLong ? bytes.indexOf(LINE_FEED, start) : lastEnd) + 1;
    const part = bytes.subarray(start, end);
    yield { bytes: part, file, line, isLong };
    if (end < bytes.length) line += countLines(part);
    start = end;
  }
}

/** The text of a long line, cut at spaces. */
export function* slicesOf({ bytes, file, line }: Block): Generator<string> {
  for (let start = 0; start < bytes.length;) {
    let end = Math.min(start + SLICE_BYTES, bytes.length);
    for (; end < bytes.length && bytes[end] > SPACE; end++)
      if (end - start > MAX_TOKEN_BYTES)
        throw inputError("over-limit", "a token is over the limit of 64 MB", "Put spaces between tokens", {
          file,
          line,
        });
    yield bytes.toString("utf8", start, end);
    start = end;
  }
}
