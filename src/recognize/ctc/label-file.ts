import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { readJson } from "../../system/io/json.js";
import { readAllLines } from "../../system/io/lines.js";
import { isFolder, singleInput } from "../../system/io/source.js";
import type { ListOptions } from "../../text/tables/rows.js";
import { type LabelList, parseLabels } from "./label-list.js";

/** `language` picks from a vocabulary that has several. */
export async function readLabels(
  path: string,
  options: ListOptions & { language?: string },
): Promise<LabelList> {
  const file = (await isFolder(path)) ? join(path, "vocab.json") : path;
  const lines = await readAllLines(await singleInput(file), options);
  const list = parseLabels(lines, file, options.language);
  const addedFile = join(dirname(file), "added_tokens.json");
  const added = existsSync(addedFile) ? await readJson(addedFile, "a tokenizer's added tokens") : {};
  const later = Object.entries(added ?? {}).filter(([, id]) => id >= list.labels.length);
  return { ...list, added: later.sort((a, b) => a[1] - b[1]).map(([label]) => label) };
}
