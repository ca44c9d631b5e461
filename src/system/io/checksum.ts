import { createHash } from "node:crypto";
import { type FileHandle, open } from "node:fs/promises";
import type { Meter } from "../../base/control.js";
import { explainSystemError } from "./errors.js";
import { type Input, singleInput } from "./source.js";

export interface Checksum {
  bytes: number;
  sha256: string;
}

const PIECE_BYTES = 1 << 20;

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

/** A model is gigabytes, so two buffers take turns at being filled and being hashed. */
export async function checksumOfFile(path: string, signal?: AbortSignal): Promise<Checksum> {
  const input = await singleInput(path);
  if ((input.size ?? 0) < 16 * PIECE_BYTES) return checksum(input, { signal });
  const [hash, buffers] = [createHash("sha256"), [0, 1].map(() => Buffer.allocUnsafeSlow(PIECE_BYTES))];
  let file: FileHandle | undefined;
  try {
    file = await open(path);
    for (let turn = 0, bytes = 0, reading = file.read(buffers[0]); ;) {
      const { buffer, bytesRead } = await reading;
      signal?.throwIfAborted();
      if (bytesRead === 0) return { bytes, sha256: hash.digest("hex") };
      reading = file.read(buffers[++turn % 2]);
      hash.update(buffer.subarray(0, bytesRead));
      bytes += bytesRead;
    }
  } catch (error) {
    throw explainSystemError(error, path);
  } finally {
    await file?.close();
  }
}

export function digestOf(value: unknown): string {
  return createHash("sha256").update(JSON.stringify(value)).digest("hex");
}

export function checksumOfText(text: string | Buffer): Checksum {
  return { bytes: Buffer.byteLength(text), sha256: createHash("sha256").update(text).digest("hex") };
}
