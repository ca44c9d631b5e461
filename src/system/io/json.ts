import { parseJson } from "../../base/json.js";
import { convertingRemedy, readBlocks } from "./lines.js";
import { type Input, type Source, singleInput } from "./source.js";

/** Reads a JSON file that should be `what`, such as "a language profile". */
export async function readJson(source: Source | Input, what: string): Promise<unknown> {
  const input = await singleInput(source);
  const blocks: Buffer[] = [];
  for await (const block of readBlocks(input, { encodingRemedy: convertingRemedy })) blocks.push(block.bytes);
  return parseJson(Buffer.concat(blocks).toString(), input.name, what);
}
