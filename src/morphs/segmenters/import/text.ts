import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { readAllLines } from "../../../system/io/lines.js";

/** The lines of another tool's model. `encoding` is the text's, so it counts only for a model that is not UTF-8. */
export async function linesOfModel(bytes: Buffer, name: string, encoding?: string): Promise<string[]> {
  const input = { name, open: () => Readable.from([bytes]) };
  const isText = isUtf8(bytes) && !bytes.includes(0);
  return readAllLines(input, { encoding: isText ? undefined : encoding });
}
