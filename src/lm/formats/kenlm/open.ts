import { open } from "node:fs/promises";
import { type ByteReader, StreamReader } from "../../../base/byte-reader.js";
import type { Control } from "../../../base/control.js";
import { FileReader } from "../../../system/io/byte-reader.js";
import { decompress } from "../../../system/io/decompress.js";
import { type Input, openFile } from "../../../system/io/source.js";
import { SIGNATURE, damagedError } from "./header.js";

/** A plain file is read straight into memory that threads can share. */
export async function openKenlm(input: Input, options: Control): Promise<ByteReader> {
  const cutOff = (): Error => damagedError(input.name);
  if (input.path !== undefined) {
    const file = await open(input.path);
    const { buffer } = await file.read(Buffer.alloc(SIGNATURE.length), 0, SIGNATURE.length, 0);
    if (buffer.toString("latin1") === SIGNATURE) return new FileReader(file, input.size!, cutOff);
    await file.close();
  }
  return new StreamReader(decompress(openFile(input, options)).bytes, cutOff);
}
