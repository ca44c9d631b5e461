/** Checks inputs and outputs for callers that have no type checker. */
import type { Writable } from "node:stream";
import { kindOf } from "../../base/arguments.js";
import { usageError } from "../../base/errors.js";

export function expectSource(value: unknown): void {
  if (typeof value !== "string" && !(Symbol.asyncIterator in Object(value)))
    throw usageError(
      "invalid-argument",
      `an input is ${kindOf(value)}`,
      'Give a path, "-" or a stream, such as Readable.from([text])',
    );
}

export function expectSink(value: unknown): void {
  const isWritable = typeof (value as Writable | undefined)?.write === "function" && !Buffer.isBuffer(value);
  if (typeof value !== "string" && !isWritable)
    throw usageError(
      "invalid-argument",
      value === undefined ? "no output was given" : `an output is ${kindOf(value)}`,
      'Give a path, "-" or a writable stream',
    );
}
