/** Finds a language's rules for numbers. They are those of the `cldr-rbnf` package, which the build packs as a module. */
import RULES from "#cldr-rules";

/** Bokmål's rules are filed under Norwegian. */
const PARENTS: Record<string, string> = { nb: "no" };

/** Those of the language and then those of its script or region, or none. */
export function cldrRules(locale: string): string[] {
  const [code, ...subtags] = locale.split("-");
  const language = Object.hasOwn(PARENTS, code) ? PARENTS[code] : code;
  return [language, ...subtags.map((subtag) => `${language}_${subtag}`)].flatMap(
    (name) => RULES.get(name) ?? [],
  );
}
