import { readFileSync, writeFileSync } from "node:fs";
import { deserialize, serialize } from "node:v8";

/** A scratch file that holds tables of typed arrays, for every task of a round to read. */
export interface ArraysFile<Tables> {
  path: string;
  /** Never set: it only carries the type. */
  tables?: Tables;
}

export function saveArrays<Tables>(path: string, tables: Tables): ArraysFile<Tables> {
  writeFileSync(path, serialize(tables));
  return { path };
}

export function loadArrays<Tables>({ path }: ArraysFile<Tables>): Tables {
  return deserialize(readFileSync(path)) as Tables;
}
