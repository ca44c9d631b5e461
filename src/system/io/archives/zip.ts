/** The members of a zip file, each as a place in it that any thread can open by itself. */
import { createReadStream } from "node:fs";
import { pipeline, Readable } from "node:stream";
import { createInflateRaw } from "node:zlib";
import { inputError } from "../../../base/errors.js";

export interface ZipMember {
  name: string;
  /** Of its bytes as they are stored. */
  start: number;
  size: number;
  isDeflated: boolean;
}

const DEFLATED = 8;

function damaged(file: string): Error {
  return inputError(
    "damaged-file",
    "the zip archive is cut off, damaged or of a kind that cannot be read",
    "Get a whole copy, or save it again",
    { file },
  );
}

export async function listZip(path: string): Promise<ZipMember[]> {
  const { openPromise } = (await import("yauzl")).default;
  const members: ZipMember[] = [];
  try {
    const zip = await openPromise(path);
    for await (const entry of zip.eachEntry()) {
      if (!entry.canDecodeFileData()) throw damaged(path);
      const { fileDataStart: start } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      const { fileName: name, compressedSize: size, compressionMethod } = entry;
      members.push({ name, start, size, isDeflated: compressionMethod === DEFLATED });
    }
  } catch {
    throw damaged(path);
  }
  return members;
}

export async function* readZipMember(
  path: string,
  { start, size, isDeflated }: ZipMember,
): AsyncGenerator<Buffer> {
  const stored = size > 0 ? createReadStream(path, { start, end: start + size - 1 }) : Readable.from([]);
  try {
    yield* isDeflated ? pipeline(stored, createInflateRaw(), () => {}) : stored;
  } catch {
    throw damaged(path);
  }
}
