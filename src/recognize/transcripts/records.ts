/** Transcripts in manifests and tables: a record for each utterance, with its text and perhaps its id. */

import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { isTable } from "../../base/json.js";
import { USUAL_FIELDS } from "../../text/corpus/formats/format.js";
import { parseRecord } from "../../text/corpus/formats/json-lines.js";
import { findLayout, type Layout } from "../../text/corpus/formats/layout.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { declaredSeparator, splitCells } from "../../text/tables/cells.js";
import { RowCutter } from "../../text/tables/row-cutter.js";
import { ID_FIELDS, type IdColumn, idColumnsOf, idOf } from "./record-ids.js";

export type Side = "reference" | "output";

export interface TranscriptRecord {
  id?: string;
  text: string;
  line: number;
}

interface RawRecord {
  fields: Record<string, unknown>;
  line: number;
}

/** The surest first. NeMo writes its output as `pred_text`, beside the reference in `text`. */
const TEXT_FIELDS: Record<Side, string[]> = {
  reference: ["reference", "ref", ...USUAL_FIELDS],
  output: ["pred_text", "prediction", "hypothesis", "hyp", ...USUAL_FIELDS],
};
const SEPARATORS = ["\t", ",", ";", "|"];
const HEAD_LINES = 12;

/** The layout of a table whose header names a column of text. */
export function layoutOfTable(lines: string[], side: Side, field?: string): Layout | undefined {
  const head = lines.filter((line) => line.trim()).slice(0, HEAD_LINES);
  if (head.length === 0) return undefined;
  for (const name of field === undefined ? TEXT_FIELDS[side] : [field]) {
    const layout = findLayout(head, SEPARATORS, name);
    const isProseLine =
      layout?.header !== undefined &&
      splitCells(layout.header, layout.separator)?.cells.some((cell) => splitAtSpaces(cell).length > 3);
    if (layout && !isProseLine && (field !== undefined || layout.width! > 1 || layout.header === head[0]))
      return layout;
  }
  return undefined;
}

/** `isContinuous` says that the rows are stretches of one recording, as in Whisper's tables. */
export function readRecordsOf(
  lines: string[],
  format: "jsonl" | "tsv" | "csv",
  { file, side, field, onNote }: { file: string; side: Side; field?: string } & Control,
): { records: TranscriptRecord[]; idColumns: IdColumn[]; isContinuous: boolean } {
  const option = side === "reference" ? "'refField'" : "'field'";
  const raw =
    format === "jsonl"
      ? jsonRecords(lines, file)
      : tableRecords(lines, file, layoutOfTable(lines, side, field));
  const first = raw[0]?.fields ?? {};
  const name =
    (format === "jsonl" ? field : field?.trim().toLowerCase()) ??
    TEXT_FIELDS[side].find((key) => key in first);
  const idColumns = idColumnsOf(
    raw.map(({ fields }) => fields),
    [name ?? "", ...TEXT_FIELDS.reference, ...TEXT_FIELDS.output],
  );
  // A column with a gap or a repeat is taken only to be refused at that line.
  const idName = [...idColumns.map(({ name }) => name), ...ID_FIELDS].find(
    (key) => ID_FIELDS.includes(key) && ["string", "number"].includes(typeof first[key]),
  );
  const records = raw.map(({ fields, line }): TranscriptRecord => {
    const text =
      name === undefined
        ? undefined
        : (fields[name] ??
          name.split(".").reduce<unknown>((value, key) => (isTable(value) ? value[key] : undefined), fields));
    if (typeof text !== "string" && text !== null)
      throw inputError(
        "missing-column",
        `the record has no text under ${quote(name ?? "text")}`,
        `Name one of ${quote(Object.keys(fields).join(", "))} with ${option}`,
        { file, line },
      );
    if (idName && !idOf(fields, idName))
      throw inputError(
        "missing-column",
        `the record has no ${quote(idName)}`,
        "Give one to all records or to none",
        { file, line },
      );
    return { id: idName && idOf(fields, idName), text: text ?? "", line };
  });
  const other = Object.keys(first).find(
    (key) => ![name, idName, ...USUAL_FIELDS].includes(key) && /\p{L} \p{L}/u.test(String(first[key])),
  );
  if (side === "output" && field === undefined && USUAL_FIELDS.includes(name!) && other)
    onNote?.(
      note(
        "column-doubt",
        `${file} has text under ${quote(other)} too, and ${quote(name!)} is scored`,
        `${option} chooses`,
        { file },
      ),
    );
  return { records, idColumns, isContinuous: !idName && "start" in first && "end" in first };
}

function jsonRecords(lines: string[], file: string): RawRecord[] {
  return lines.flatMap((text, at) => {
    if (!text.trim()) return [];
    const line = at + 1;
    const fields = parseRecord(text);
    if (isTable(fields)) return { fields, line };
    throw inputError(
      "malformed-line",
      "the line is not a JSON record",
      'Put one JSON object on a line, as with "jq -c"',
      { file, line },
    );
  });
}

/** Fields are named in lower case, or without a header by their numbers from 1. */
function tableRecords(lines: string[], file: string, layout?: Layout): RawRecord[] {
  if (!layout)
    throw inputError(
      "missing-column",
      "no header names a column of text",
      "Give its name or number with 'field', or 'refField' for the reference",
      { file, line: 1 },
    );
  const { header, separator, width } = layout;
  const names = splitCells(header ?? "", separator)?.cells.map((name) => name.trim().toLowerCase()) ?? [];
  const start = header === undefined ? 0 : lines.indexOf(header) + 1;
  const rows = new RowCutter(layout, start + 1).cut(lines.slice(start), true);
  return rows
    .filter(({ cells }) => cells.some((cell) => cell.trim()) && cells.join(separator) !== header)
    .map(({ cells, line, isOpen }) => {
      if (width === 1) cells = [cells.join(separator)];
      if (isOpen || cells.slice(width ?? Infinity).some((cell) => cell.trim()))
        throw inputError(
          "malformed-line",
          "the row has an open quote, or more cells than the header",
          "Wrap a cell that holds the separator in quotes, and double those inside it",
          { file, line },
        );
      const fields =
        header === undefined || declaredSeparator(header)
          ? cells.map((cell, at) => [at + 1, cell])
          : names.map((name, at) => [name, cells[at] ?? ""]);
      return { fields: Object.fromEntries(fields), line };
    });
}
