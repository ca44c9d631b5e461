/** The lines of a list or a dictionary, held whole: only all of a file tells how its lines are meant. */
import type { NoteCode } from "../../base/codes.js";
import type { Control } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { quote } from "../../base/errors.js";
import { type Block, convertingRemedy, linesOf, readBlocks } from "../../system/io/lines.js";
import { type Source, singleInput } from "../../system/io/source.js";

/** A line that holds more than white space. It is not trimmed, as a tab at its start ends an empty cell. */
export interface ListLine {
  text: string;
  file: string;
  line: number;
}

export interface ListOptions extends Control {
  encoding?: string;
}

/** How many rows the titles and the header may take. */
export const LONGEST_PREAMBLE = 12;
const SAMPLE_SIZE = 1000;

/** Without `options`, the file is one that no `--encoding` applies to. */
export async function readRows(source: Source, options?: ListOptions): Promise<ListLine[]> {
  const rows: ListLine[] = [];
  const reading = options ?? { encodingRemedy: convertingRemedy };
  for await (const block of readBlocks(await singleInput(source), reading)) addRows(block, rows);
  return rows;
}

export function addRows(block: Block, rows: ListLine[]): void {
  linesOf(block).forEach((text, at) => {
    if (text.trim()) rows.push({ text, file: block.file, line: block.line + at });
  });
}

/** Rows from all over a file, but for its start, where titles may be. */
export function sampleOf<Item>(rows: Item[]): Item[] {
  const first = Math.min(LONGEST_PREAMBLE, rows.length >> 1);
  const step = Math.ceil((rows.length - first) / SAMPLE_SIZE);
  const sample: Item[] = [];
  for (let at = first; at < rows.length; at += step) sample.push(rows[at]);
  return sample;
}

export function shareOf<Item>(items: Item[], holds: (item: Item) => unknown): number {
  return items.reduce((count, item) => count + (holds(item) ? 1 : 0), 0) / (items.length || 1);
}

/** One note for all of `rows`, at the first. `what` goes on from its quoted text. */
export function noteRows(
  rows: ListLine[],
  code: NoteCode,
  what: string,
  remedy: string,
  { onNote }: Control,
): void {
  if (rows.length === 0) return;
  const [{ file, line, text }] = rows;
  const others = rows.length > 1 ? ` (the first of ${rows.length} such lines)` : "";
  onNote?.(note(code, `${file}:${line}: ${quote(text.trim())}${others} ${what}`, remedy, { file, line }));
}
