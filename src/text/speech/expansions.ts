import { literalPattern } from "../symbols.js";

/** Returns what an abbreviation stands for. One of several letters may have a capital, as at the start of a sentence. */
export function expanderFor(expansions: Record<string, string>): (word: string) => string | undefined {
  const known = new Map(Object.entries(expansions));
  for (const [short, long] of Object.entries(expansions)) {
    const capitalized = short[0].toUpperCase() + short.slice(1);
    if (/^\p{L}\.?\p{L}/u.test(short) && !known.has(capitalized)) known.set(capitalized, long);
  }
  const [dotted, plain] = [true, false].map(
    (hasStop) =>
      [...known.keys()]
        .filter((short) => short.endsWith(".") === hasStop)
        .map(literalPattern)
        .join("|") || "(?!)",
  );
  const pattern = new RegExp(`^\\p{P}*(?:(${dotted})|(${plain}))\\p{P}*$`, "u");
  return (word) => {
    const match = pattern.exec(word);
    return match ? known.get(match[1] ?? match[2]) : undefined;
  };
}
