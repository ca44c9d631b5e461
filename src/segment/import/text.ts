import { isUtf8 } from "node:buffer";
import { Readable } from "node:stream";
import { linesOf, readBlocks } from "../../io/lines.js";

/** The lines of another tool's model. `encoding` is the text's, so it counts only for a model that is not UTF-8. */
export async function linesOfModel(bytes: Buffer, name: string, encoding?: string): Promise<string[]> {
  const input = { name, open: () => Readable.from([bytes]) };
  const isText = isUtf8(bytes) && !bytes.includes(0);
  const lines: string[] = [];
  for await (const block of readBlocks(input, { encoding: isText ? undefined : encoding }))
    for (const line of linesOf(block)) lines.push(line);
  return lines;
}
