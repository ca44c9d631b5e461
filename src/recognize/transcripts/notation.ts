/** NIST's notation in transcripts: `{ alternatives / @ }` and `(optional)` words. */
import type { Place } from "../../base/diagnostics.js";
import { inputError } from "../../base/errors.js";

export type Item = string | { optional: string } | { alternatives: Item[][] };

const NOTHING = "@";
const MAX_NESTING = 30;
/** `{breath}` offers no choice: it is a transcriber's note. */
const BRACED_NOTE = /^\{[^{}/]*\}[^{}/]*$/;

export function isPlain(items: Item[]): items is string[] {
  return items.every((item) => typeof item === "string");
}

/** A token outside braces, or in a CTM row. */
export function itemsOfToken(token: string): Item[] {
  if (token === NOTHING) return [];
  const isOptional = token.length > 2 && token.startsWith("(") && token.endsWith(")");
  return [isOptional ? { optional: token.slice(1, -1) } : token];
}

/** As in sclite, braces and slashes need no spaces around them, and a slash outside braces is a letter. */
export function parseNotation(tokens: string[], place: Place): Item[] {
  const fault = (cause: string): Error =>
    inputError(
      "malformed-line",
      cause,
      'Write alternatives as "{ one / two words / @ }", where @ is no word',
      place,
    );
  const items: Item[] = [];
  const open: Item[][][] = [];
  const current = (): Item[] => open.at(-1)?.at(-1) ?? items;
  let previous = "";
  for (const token of tokens) {
    const hasMarks = open.length > 0 || (token.startsWith("{") && !BRACED_NOTE.test(token));
    for (const piece of hasMarks ? token.split(/([{}/])/).filter(Boolean) : [token]) {
      const endsAlternative = open.length > 0 && (piece === "/" || piece === "}");
      if (endsAlternative && (previous === "{" || previous === "/")) throw fault("an alternative is empty");
      if (piece === "{") {
        if (open.length === MAX_NESTING) throw fault(`braces are nested over ${MAX_NESTING} deep, the limit`);
        const alternatives: Item[][] = [[]];
        current().push({ alternatives });
        open.push(alternatives);
      } else if (piece === "}") {
        if (!open.pop()) throw fault('a "}" closes nothing');
      } else if (endsAlternative) open.at(-1)!.push([]);
      else current().push(...itemsOfToken(piece));
      previous = piece;
    }
  }
  if (open.length) throw fault('a "{" is never closed');
  return items;
}

/** Rewrites each run of plain words. What an optional word becomes is optional too. */
export function rewriteRuns(items: Item[], rewrite: (words: string[]) => Item[]): Item[] {
  if (isPlain(items)) return rewrite(items);
  const parts: Item[][] = [];
  let run: string[] = [];
  for (const item of items) {
    if (typeof item === "string") {
      run.push(item);
      continue;
    }
    parts.push(
      rewrite(run),
      "optional" in item
        ? rewrite([item.optional]).map(asOptional)
        : [{ alternatives: item.alternatives.map((choice) => rewriteRuns(choice, rewrite)) }],
    );
    run = [];
  }
  return parts.flat().concat(rewrite(run));
}

function asOptional(item: Item): Item {
  if (typeof item === "string") return { optional: item };
  return "optional" in item
    ? item
    : { alternatives: item.alternatives.map((choice) => choice.map(asOptional)) };
}

/** Every word of every alternative. */
export function allWords(items: Item[]): string[] {
  if (isPlain(items)) return items;
  return items.flatMap((item) => {
    if (typeof item === "string") return item;
    return "optional" in item ? item.optional : item.alternatives.flatMap(allWords);
  });
}
