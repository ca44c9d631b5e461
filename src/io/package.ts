import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const manifest = require.resolve("morphlm/package.json");

export const VERSION: string = (require(manifest) as { version: string }).version;

/** The path of a file that ships with morphlm. */
export function packagePath(...parts: string[]): string {
  return join(dirname(manifest), ...parts);
}
