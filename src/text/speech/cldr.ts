/** Finds a language's rules for numbers in the `cldr-rbnf` package. Its version is fixed, as stored segmenters depend on it. */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

/** Bokmål's rules are filed under Norwegian. */
const PARENTS: Record<string, string> = { nb: "no" };

/** Those of the language and then those of its script or region, or none. */
export function cldrRules(locale: string): string[] {
  const folder = join(dirname(createRequire(import.meta.url).resolve("cldr-rbnf/package.json")), "rbnf");
  const [code, ...subtags] = locale.split("-");
  const language = Object.hasOwn(PARENTS, code) ? PARENTS[code] : code;
  return [language, ...subtags.map((subtag) => `${language}_${subtag}`)]
    .map((name) => join(folder, `${name}-SpelloutRules.txt`))
    .filter((path) => existsSync(path))
    .map((path) => readFileSync(path, "utf8"));
}
