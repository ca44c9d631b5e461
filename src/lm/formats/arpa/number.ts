import { textOf } from "../../../base/bytes.js";

const POWERS_OF_TEN = Float64Array.from({ length: 16 }, (_, power) => 10 ** power);
const MINUS = 45;
const POINT = 46;
const ZERO = 48;

/** The number between `start` and `end`, or NaN. Plain decimals, nearly all of any file, make no string. */
export function parseNumber(bytes: Uint8Array, start: number, end: number): number {
  const negative = bytes[start] === MINUS;
  let digits = 0;
  let count = 0;
  let point = -1;
  for (let at = negative ? start + 1 : start; at < end; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      count++;
    } else if (bytes[at] === POINT && point < 0) point = count;
    else return parseRareNumber(bytes, start, end);
  }
  if (count === 0 || count > 15) return parseRareNumber(bytes, start, end);
  const value = point < 0 ? digits : digits / POWERS_OF_TEN[count - point];
  return negative ? -value : value;
}

function parseRareNumber(bytes: Uint8Array, start: number, end: number): number {
  if (end - start > 100) return NaN;
  const text = textOf(bytes, start, end);
  if (/^[-+]?(inf(inity)?|1\.#INF0*)$/i.test(text)) return text[0] === "-" ? -Infinity : Infinity;
  return /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(text) ? Number(text) : NaN;
}
