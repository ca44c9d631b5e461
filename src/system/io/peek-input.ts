import type { Control } from "../../base/control.js";
import { decompress } from "./decompress.js";
import { type Input, openFile, peek } from "./source.js";

/** The first bytes of an input, decompressed, and an input that is still at its start even if it is a pipe. */
export async function peekInput(
  input: Input,
  control: Control,
  isEnough: (head: Buffer) => boolean,
): Promise<[head: Buffer, whole: Input]> {
  const stream = decompress(openFile(input, control)).bytes;
  const [head, bytes] = await peek(stream, isEnough);
  if (input.size === undefined) return [head, { name: input.name, open: () => bytes }];
  await stream[Symbol.asyncIterator]().return?.();
  return [head, input];
}
