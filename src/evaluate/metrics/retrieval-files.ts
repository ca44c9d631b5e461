/** The passages and queries of a test of retrieval. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { type LineOptions, forEachLine } from "../../system/io/lines.js";
import { type Source, singleInput } from "../../system/io/source.js";

export interface Query {
  /** The number of the passage that answers it. */
  answer: number;
  text: string;
}

/** Texts by their ids. */
export async function readPassages(source: Source, options: LineOptions): Promise<Map<string, string>> {
  const passages = new Map<string, string>();
  await forEachRow(source, ["id", "passage"], options, ([id, text], place) => {
    if (passages.has(id))
      throw inputError(
        "duplicate-entry",
        `the passage ${quote(id)} is here a second time`,
        "Give each an id of its own",
        place,
      );
    passages.set(id, text);
  });
  return passages;
}

export async function readQueries(
  source: Source,
  passageIds: string[],
  options: LineOptions,
): Promise<Query[]> {
  const numbers = new Map(passageIds.map((id, number) => [id, number]));
  const queries: Query[] = [];
  await forEachRow(source, ["id", "right passage", "query"], options, ([, id, text], place) => {
    const answer = numbers.get(id);
    if (answer === undefined)
      throw inputError(
        "unmatched-id",
        `there is no passage ${quote(id)}`,
        "Give the id of one of 'passages' in the second column",
        place,
      );
    queries.push({ answer, text });
  });
  return queries;
}

/** A header calls its first column `id`, `docid`, `query_id` or the like. */
const ID_HEADER = /^(|[pq]|doc|document|passage|query|question)[ _-]?id$/i;

/** The last column takes the rest of the line. */
async function forEachRow(
  source: Source,
  columns: string[],
  options: LineOptions,
  visit: (cells: string[], place: Place) => void,
): Promise<void> {
  const [input, remedy, last] = [
    await singleInput(source),
    `Write "${columns.join("<TAB>")}"`,
    columns.length - 1,
  ];
  let rows = 0;
  const readRow = (text: string, place: Place): void => {
    const cells = text.split("\t").map((cell) => cell.trim());
    if (cells.length <= last)
      throw inputError("malformed-line", `${quote(text)} has too few columns`, remedy, place);
    if (rows === 0 && ID_HEADER.test(cells[0])) return;
    visit([...cells.slice(0, last), cells.slice(last).join(" ")], place);
    rows++;
  };
  await forEachLine(input, readRow, options);
  if (rows === 0) throw inputError("empty-input", "the file is empty", remedy, { file: input.name });
}
