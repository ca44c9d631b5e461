import fc from "fast-check";
import { expect } from "vitest";
import { MorphlmError } from "../../src/base/errors.js";

const PIECES = [
  ...'\t\n\r ,;:|"#/[]().-01a\u00a0\ufeff\u0301',
  ";;;",
  '""',
  "0.5",
  "1e999",
  "word",
  "count",
  "phones",
];

/** Random bytes, runs of what parsers look for, and `samples` with such pieces put in and stretches cut out. */
export function damagedFiles(samples) {
  const piece = fc.constantFrom(...PIECES);
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(piece, fc.constant("")));
  const edited = (text, [place, length, insert]) => {
    const at = place % (text.length + 1);
    return text.slice(0, at) + insert + text.slice(at + length);
  };
  return fc.oneof(fc.uint8Array({ maxLength: 100 }), fc.string({ unit: piece, maxLength: 40, size: "max" }), {
    weight: 4,
    arbitrary: fc
      .tuple(fc.constantFrom(...samples), fc.array(edit, { maxLength: 6 }))
      .map(([text, edits]) => edits.reduce(edited, text)),
  });
}

/** The result, or undefined after an error that a user can be shown. */
export function resultOrClearError(promise) {
  return promise.catch((error) => void expect(error).toBeInstanceOf(MorphlmError));
}
