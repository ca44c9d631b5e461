import { existsSync } from "node:fs";
import { join, resolve } from "node:path";

/** A path in the folder of corpora, recordings and reference files that docs/development.md describes. */
export function data(...parts) {
  const folder = process.env.MORPHLM_DATA;
  if (!folder || !existsSync(folder)) throw new Error("Set MORPHLM_DATA to the folder of test data.");
  return resolve(join(folder, ...parts));
}

export const text = (name) => data("data/text", `${name}.txt.xz`);
