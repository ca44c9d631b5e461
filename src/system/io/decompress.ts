import { closeSync, openSync, readSync } from "node:fs";
import { explainAllocation } from "../../base/allocation.js";
import { MorphlmError, inputError } from "../../base/errors.js";
import { bzip2 } from "./archives/bzip2.js";
import { type Codec, Trailing, Unsupported } from "./archives/codec.js";
import { gzip } from "./archives/gzip.js";
import { xz } from "./archives/xz.js";
import { zstd } from "./archives/zstd.js";
import { type Bytes, type OpenFile, peek } from "./source.js";

const CODECS: Codec[] = [gzip, bzip2, xz, zstd];

/** Expands an archive, detected by content. Other bytes pass through. */
export function decompress(file: OpenFile): OpenFile {
  return { ...file, bytes: expand(file.bytes, file.name) };
}

/** Whether the regular file at `path` is an archive. */
export function isCompressed(path: string): boolean {
  const [descriptor, head] = [openSync(path, "r"), Buffer.alloc(10)];
  try {
    const length = readSync(descriptor, head);
    return CODECS.some(({ matches }) => matches(head.subarray(0, length)));
  } finally {
    closeSync(descriptor);
  }
}

async function* expand(stream: Bytes, file: string): AsyncGenerator<Buffer> {
  const [head, bytes] = await peek(stream, (head) => head.length >= 10 || head.includes(10));
  const codec = CODECS.find(({ matches }) => matches(head));
  if (!codec) return yield* bytes;
  try {
    yield* codec.expand(bytes);
  } catch (thrown) {
    const error = explainAllocation(thrown);
    if (error instanceof MorphlmError || (error as Error).name === "AbortError") throw error;
    if (error instanceof Trailing)
      throw inputError(
        "damaged-file",
        `other data follows the end of the ${codec.name} archive`,
        "Give each part as a file of its own",
        { file },
      );
    if (error instanceof Unsupported) {
      const remedy = `Pipe it in through "${codec.name} -dc${error.flags}"`;
      throw inputError(
        "unsupported",
        `the ${codec.name} archive uses ${error.message}, which morphlm does not read`,
        remedy,
        { file },
      );
    }
    throw inputError(
      "damaged-file",
      `the ${codec.name} archive is cut off, damaged or of a kind that cannot be read`,
      `Test it with "${codec.name} -t": if it passes, pipe it in through "${codec.name} -dc", and if not, get a whole copy`,
      { file },
    );
  }
}
