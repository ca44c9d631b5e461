/** Reads a file whole, for those whose kind only their content tells. */
import { inputError } from "../../../base/errors.js";
import { decompress } from "../../../system/io/decompress.js";
import { type Input, openFile } from "../../../system/io/source.js";

const MAX_MODEL_BYTES = 500 << 20;

/** Field 1 holds field 1, and then the score in field 2: the first piece. Each length is a varint. */
export function isProtoOfPieces(bytes: Buffer): boolean {
  const start = /^\n[\x80-\xff]{0,2}[^\x80-\xff]\n([\x80-\xff]{0,2}[^\x80-\xff])/.exec(
    bytes.toString("latin1", 0, 8),
  );
  if (!start) return false;
  const textLength = Buffer.from(start[1], "latin1").reduceRight((sum, byte) => 128 * sum + (byte & 127), 0);
  return bytes[start[0].length + textLength] === 0x15;
}

export async function readBytes(input: Input, what: string): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decompress(openFile(input)).bytes) {
    if ((size += chunk.length) > MAX_MODEL_BYTES)
      throw inputError("over-limit", `this is over the limit of 500 MB for ${what}`, "Check the path", {
        file: input.name,
      });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
