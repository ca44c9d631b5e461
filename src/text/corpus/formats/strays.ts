/** Finds records among plain lines, where the first line of a file did not show them. */
import { type Diagnostic, note } from "../../../base/diagnostics.js";
import { type Block, linesOf } from "../../../system/io/lines.js";
import { PYTHON_REMEDY } from "../../identify.js";
import type { Resemblance } from "./hints.js";
import { isEscapedString } from "./json-lines.js";

/** A line may have an id or a log's time before its record. */
const JSON_RECORD = /^([^\s{]+\s+){0,3}[^\s{]?\{\s*"[^"]*"\s*:.*\}/s;
const PYTHON_RECORD = /^([^\s{]+\s+){0,3}\{u?'[^']*': .*\}/s;
/** Of a longer block, the start is looked at. */
const MOST_BYTES = 1 << 22;

/** A note on the first such line of `block`. */
export function strayRecordNote({ bytes, file, line }: Block): Diagnostic | undefined {
  if (!bytes.includes("{") && !bytes.includes("\\")) return undefined;
  for (const [at, text] of linesOf({ bytes: bytes.subarray(0, MOST_BYTES) }).entries()) {
    const found = kindOf(text.trim());
    if (found)
      return note(
        "format-doubt",
        `${file}:${line + at} is read as plain text, but looks like ${found.kind}`,
        `${found.remedy}. 'format' text drops this note`,
        { file, line: line + at },
      );
  }
  return undefined;
}

function kindOf(text: string): Resemblance | undefined {
  if (isEscapedString(text)) return { kind: "a JSON string", remedy: "'format' jsonl decodes its escapes" };
  if (!text.includes("{")) return undefined;
  if (PYTHON_RECORD.test(text)) return { kind: "a Python record", remedy: PYTHON_REMEDY };
  if (!JSON_RECORD.test(text)) return undefined;
  return /^[^\s{]?\{/.test(text)
    ? {
        kind: "a JSON record",
        remedy: "'format' jsonl 'skipBadLines' reads the records and leaves out the other lines",
      }
    : { kind: "a JSON record after other fields", remedy: "Cut those off first" };
}
