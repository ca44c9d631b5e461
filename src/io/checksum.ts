import { createHash } from "node:crypto";
import type { Meter } from "./control.js";
import { type Input, singleInput } from "./source.js";

export interface Checksum {
  bytes: number;
  sha256: string;
}

/** Of the bytes as stored. `copy` sees each of them too. */
export async function checksum(
  input: Input,
  {
    meter,
    signal,
    copy,
  }: { meter?: Meter; signal?: AbortSignal; copy?: (chunk: Buffer, offset: number) => void } = {},
): Promise<Checksum> {
  const hash = createHash("sha256");
  let bytes = 0;
  for await (const chunk of input.open(signal)) {
    hash.update(chunk);
    copy?.(chunk, bytes);
    bytes += chunk.length;
    meter?.add(chunk.length);
  }
  return { bytes, sha256: hash.digest("hex") };
}

export async function checksumOfFile(path: string, signal?: AbortSignal): Promise<Checksum> {
  return checksum(await singleInput(path), { signal });
}

export function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

export function checksumOfText(text: string | Buffer): Checksum {
  return { bytes: Buffer.byteLength(text), sha256: createHash("sha256").update(text).digest("hex") };
}
