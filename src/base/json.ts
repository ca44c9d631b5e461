import type { ZodType } from "zod";
import { inputError } from "./errors.js";

/** Checks the content of a JSON file, naming the first key that is wrong. */
export function validate<Value>(schema: ZodType<Value>, value: unknown, file: string, remedy: string): Value {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [{ path, message }] = result.error.issues;
  throw inputError("invalid-json", path.length ? `"${path.join(".")}": ${message}` : message, remedy, {
    file,
  });
}

/** Refuses a stored file from a later release, whose meaning this one cannot know. */
export function checkVersion(value: unknown, newest: number, file: string): void {
  const version = (value as { version?: unknown } | null)?.version;
  if (typeof version === "number" && version > newest) {
    throw inputError(
      "newer-version",
      `format version ${version} is newer than this morphlm reads`,
      "Upgrade morphlm",
      {
        file,
      },
    );
  }
}

/** JSON with each item of a long list on a line of its own, so that model files can be searched and compared. */
export function formatJson(value: unknown, indent = ""): string {
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    if (value.length < 20 && value.every((item) => typeof item !== "object")) return JSON.stringify(value);
    return `[\n${value.map((item) => inner + JSON.stringify(item)).join(",\n")}\n${indent}]`;
  }
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const rows = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${inner}${JSON.stringify(key)}: ${formatJson(item, inner)}`);
  return rows.length ? `{\n${rows.join(",\n")}\n${indent}}` : "{}";
}

export function isTable(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** `what` is what the file should be, such as "a language profile". */
export function parseJson(text: string, file: string, what: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw inputError("invalid-json", "this is not valid JSON", `Give ${what}, or mend the syntax`, {
      file,
      line,
    });
  }
}
