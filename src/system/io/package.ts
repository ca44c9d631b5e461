import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const manifest = require.resolve("morphlm/package.json");

export const VERSION: string = (require(manifest) as { version: string }).version;

/** The path of a file that ships with morphlm. */
export function packagePath(...parts: string[]): string {
  return join(dirname(manifest), ...parts);
}

/** Defined only in the command's bundle, whose threads load the same bundle. */
declare const MODULE_FOLDER: string | undefined;

/** Where a thread or a job finds a module, which is named from the package's root without an ending. */
export function modulePath(module: string): string {
  return packagePath(typeof MODULE_FOLDER === "string" ? MODULE_FOLDER : "dist", `${module}.js`);
}
