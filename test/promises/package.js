import { execFile } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { promisify } from "node:util";

// test/support is TypeScript and needs vitest, so `node record.js` cannot share it.
export const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));

/** A built package as its users reach it: through the `bin` and `exports` of its package.json. */
export function packageAt(root) {
  const { bin, exports } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  return {
    root,
    cli: async (...args) =>
      (await promisify(execFile)(process.execPath, [join(root, bin.morphlm), ...args])).stdout,
    load: (entry = ".") => import(pathToFileURL(join(root, exports[entry].default)).href),
    declarations: (entry) => join(root, exports[entry].types),
  };
}
