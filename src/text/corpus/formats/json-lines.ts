/** A JSON object or string on each line. */
import { note } from "../../../base/diagnostics.js";
import { quote } from "../../../base/errors.js";
import { type Format, USUAL_FIELDS, badRecord, byLine } from "./format.js";

/** How far into a record the keys with text are looked for. */
const DEEPEST = 4;

/** `jq --seq` starts each record with this. */
const RECORD_SEPARATOR = "\x1e";

const NOT_TEXT = Symbol();

export const jsonLines: Format = {
  fits: (head) =>
    isRecord(head[0]) ||
    // The first record may be cut off.
    (head.length > 1 && bare(head[0]).startsWith('{"') && head.slice(1).every(isRecord)) ||
    (isEscapedString(head[0]) && head.every((line) => typeof parseRecord(line) === "string")),
  read(file, options) {
    // The first record with text decides, so that another key never stands in for a missing one.
    let { field } = options;
    let owesNote = !options.keepsLineBreaks;
    return byLine(file, (line, texts, place) => {
      if (!line.trim()) return texts.push("");
      const record = parseRecord(line);
      if (record === undefined)
        return texts.push(
          badRecord(
            "the line is not valid JSON",
            'Put one JSON object on a line, as with "jq -c"',
            place,
            options,
          ),
        );
      if (typeof record === "string" && field === undefined) return texts.push(record);
      field ??= usualField(textPaths(record));
      const name = field ?? USUAL_FIELDS[0];
      const found = textsAt(
        record,
        isObject(record) && Object.hasOwn(record, name) ? [name] : name.split("."),
      );
      if (found?.every((text) => text !== NOT_TEXT)) {
        if (owesNote && found.length > 1) {
          owesNote = false;
          options.onNote?.(
            note(
              "lines-changed",
              `${place.file}:${place.line}: each item of a list becomes a line, so the lines no longer match the records`,
              "Name a 'field' that holds one text",
              place,
            ),
          );
        }
        return (found.length ? found : [""]).forEach((text) => texts.push(text));
      }
      if (found?.some((text) => text !== NOT_TEXT)) {
        const cause = `only some items of the list have text under ${quote(name)}`;
        return texts.push(badRecord(cause, "Make each of them a string", place, options));
      }
      const paths = textPaths(record);
      const remedy = paths.length
        ? `Name one of ${quote(paths.join(", "))} with 'field'`
        : "Give records that have text";
      return texts.push(badRecord(`the record has no text under ${quote(name)}`, remedy, place, options));
    });
  },
};

/** The one of `paths` that is a usual name for text, or else the only one that ends in such a name. */
export function usualField(paths: string[]): string | undefined {
  const nested = paths.filter((path) => USUAL_FIELDS.includes(path.split(".").at(-1)!));
  return USUAL_FIELDS.find((name) => paths.includes(name)) ?? (nested.length === 1 ? nested[0] : undefined);
}

function isRecord(line: string): boolean {
  return /^\s*\{\s*"[^"]*"\s*:.*\}\s*$/s.test(bare(line));
}

/** Prose may be in quotes too, but it has no escapes. */
export function isEscapedString(line: string): boolean {
  const isMarked = line.includes("\\") || line.startsWith(RECORD_SEPARATOR);
  return isMarked && bare(line).startsWith('"') && typeof parseRecord(line) === "string";
}

/** Files that were concatenated keep their byte-order marks. */
function bare(line: string): string {
  return line.startsWith(RECORD_SEPARATOR) || line.startsWith("\ufeff") ? line.slice(1) : line;
}

/** Undefined if the line is not JSON. Python writes a missing number as `NaN`, which is read as null. */
export function parseRecord(line: string): unknown {
  try {
    return JSON.parse(bare(line));
  } catch {
    return /NaN|Infinity/.test(line) ? parseWithNonNumbers(bare(line)) : undefined;
  }
}

function parseWithNonNumbers(text: string): unknown {
  try {
    return JSON.parse(
      text.replace(/"[^"\\]*(?:\\.[^"\\]*)*"?|(?<=[:,[] ?)(NaN|-?Infinity)/g, (all, word?: string) =>
        word ? "null" : all,
      ),
    );
  } catch {
    return undefined;
  }
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null;
}

/**
 * A list on the way stands for each of its items, unless the path has a number there. Items that lack the key
 * give nothing. Undefined if all do.
 */
function textsAt(value: unknown, path: string[], lists = 0): (string | typeof NOT_TEXT)[] | undefined {
  if (value === null) return [];
  if (Array.isArray(value) && !/^\d+$/.test(path[0])) {
    if (lists > DEEPEST) return [NOT_TEXT];
    const found = value.map((item) => textsAt(item, path, lists + 1)).filter((texts) => texts !== undefined);
    return found.length || value.length === 0 ? found.flat() : undefined;
  }
  if (path.length === 0) return [typeof value === "string" ? value : NOT_TEXT];
  if (!isObject(value)) return [NOT_TEXT];
  return Object.hasOwn(value, path[0]) ? textsAt(value[path[0]], path.slice(1), lists) : undefined;
}

/** The dotted paths under which `value` has text. */
function textPaths(value: unknown, path = "", depth = 0): string[] {
  if (typeof value === "string" || value === null) return path ? [path] : [];
  if (!isObject(value) || depth > DEEPEST) return [];
  if (Array.isArray(value)) return path ? textPaths(value[0] ?? null, path, depth + 1) : [];
  return Object.entries(value).flatMap(([key, inner]) =>
    textPaths(inner, path ? `${path}.${key}` : key, depth + 1),
  );
}
