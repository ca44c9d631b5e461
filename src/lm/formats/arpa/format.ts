/**
 * What we write: tabs between the fields, LF, a back-off on every line below the top order, and the
 * n-grams of each order sorted by the ids of their unigrams. KenLM, Kaldi, PocketSphinx, IRSTLM and
 * pyctcdecode each insist on some of that.
 */
import { LOG_ZERO, bounded } from "../../model/language-model.js";

export const FOOTER = "\n\\end\\\n";

/** A logarithm at or under zero always takes this many bytes, so a section's size is known from its counts. */
const NUMBER_BYTES = 9;

export function header(counts: number[]): string {
  return `\\data\\\n${counts.map((count, at) => `ngram ${at + 1}=${count}\n`).join("")}`;
}

export function sectionHeading(order: number): string {
  return `\n\\${order}-grams:\n`;
}

/** The size of `kept` lines, of which `histories` have a back-off other than a plain `0`. */
export function linesBytes(
  lines: { kept: number; histories: number; textBytes: number },
  isTop: boolean,
): number {
  const { kept, histories, textBytes } = lines;
  const backoffBytes = isTop ? 0 : 2 * kept + (NUMBER_BYTES - 1) * histories;
  return kept * (NUMBER_BYTES + 1) + textBytes + backoffBytes;
}

function packed(count: number, text: (value: number) => string): Int32Array {
  return Int32Array.from({ length: count }, (_, value) => Buffer.from(text(value)).readInt32LE());
}

const FOUR_DIGITS = packed(10_000, (value) => String(value).padStart(4, "0"));
const HEADS = packed(100, (value) => `-${(value / 10).toFixed(1)}`);

/** Writes a base-10 logarithm to seven digits, as much as a 32-bit float holds. Returns the end. */
export function writeLog(view: DataView, at: number, value: number): number {
  const millionths = (0.5 - value * 1e6) | 0;
  if (!(value <= 0 && value > -9.9999994)) return writeRareLog(view, at, value);
  const head = (millionths / 100_000) | 0;
  const tail = millionths - head * 100_000;
  const middle = (tail / 10) | 0;
  view.setInt32(at, HEADS[head], true);
  view.setInt32(at + 4, FOUR_DIGITS[middle], true);
  view.setUint8(at + 8, 48 + tail - middle * 10);
  return at + NUMBER_BYTES;
}

function writeRareLog(view: DataView, at: number, value: number): number {
  const text = value > 0 ? Math.min(value, -LOG_ZERO).toFixed(6) : bounded(value).toPrecision(7);
  for (let index = 0; index < text.length; index++) view.setUint8(at++, text.charCodeAt(index));
  return at;
}
