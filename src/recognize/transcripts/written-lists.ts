/** N-best lists of written text, as programs around Whisper and transducers save them: JSON Lines, or columns. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { isTable } from "../../base/json.js";
import { parseRecord } from "../../text/corpus/formats/json-lines.js";
import { splitAtSpaces } from "../../text/symbols.js";
import { isQuoted, unquote } from "../../text/tables/cells.js";
import { isScore } from "./lines.js";
import { type Hypothesis, idOfFile, type WrittenFormat } from "./nbest-lines.js";
import { ID_FIELDS, idOf } from "./record-ids.js";

export interface RawLine {
  text: string;
  place: Required<Place>;
}

export type WrittenHypothesis = Hypothesis & { id: string; place: Place };
type Read = Omit<WrittenHypothesis, "id"> & { id?: string; startsList?: boolean };

/** The usual names, the surest first. NeMo writes its output as `pred_text`, beside the reference in `text`. */
const TEXT_KEYS = ["pred_text", "prediction", "hypothesis", "hyp", "text", "transcript"];
const SCORE_KEYS = ["score", "logprob", "log_prob", "sum_logprob", "avg_logprob"];
const LIST_KEYS = ["nbest", "n_best", "hypotheses", "hyps", "beams"];

const HEAD_LINES = 20;
const KALDI_ID = /^\S+-(\d+|ref)( |$)/;

const RECORD_FORM = 'Write {"id": "utt1", "text": "Words.", "score": -7.25} on each line';
const COLUMNS_FORM = "Write the id if there is one, the text and the score, with a tab between each two";

/** Kaldi's and PocketSphinx's lines may have tabs too. Their numbers are whole, or not at the end. */
export function writtenFormatOf(lines: RawLine[], file: string): WrittenFormat | undefined {
  const [{ text }] = lines;
  if (/^\s*(\{\s*"|\[\s*([{[]|$)|\{\s*$)/.test(text)) return "jsonl";
  if (text.includes("|||") || !text.includes("\t")) return undefined;
  const head = lines.slice(0, HEAD_LINES).map((line) => line.text.split("\t"));
  if (head.every((cells) => cells.length < 3 && KALDI_ID.test(cells[0]))) return undefined;
  const endsInFraction = (cells: string[]): boolean =>
    /^[-+]?\d*[.,]\d+(e[-+]?\d+)?$/i.test(cells.at(-1)!.trim());
  return /\.tsv\b/.test(file) || headerOf(text) || head.some(endsInFraction) ? "tsv" : undefined;
}

function headerOf(line: string): string[] | undefined {
  const names = line.split("\t").map((cell) => unquote(cell.trim()).toLowerCase());
  return [TEXT_KEYS, SCORE_KEYS].every((keys) => keys.some((key) => names.includes(key))) ? names : undefined;
}

export function readWrittenLists(
  lines: RawLine[],
  format: WrittenFormat,
  options: { listSize?: number },
): WrittenHypothesis[] {
  const read = format === "jsonl" ? lines.flatMap(hypothesesOfRecord) : hypothesesOfRows(lines);
  refuseRepeatedLists(read);
  const lacking = read.find(({ id }) => id === undefined);
  if (!lacking) return read as WrittenHypothesis[];
  if (read.some(({ id }) => id !== undefined))
    throw inputError(
      "missing-column",
      "this has no id, and others have",
      "Give one to all or to none",
      lacking.place,
    );
  const starts = startsOfLists(read, options);
  let list = -1;
  return read.map((hypothesis, at) => {
    if (starts.has(at)) list++;
    return { ...hypothesis, id: starts.size === 1 ? idOfFile(hypothesis.place.file!) : String(list) };
  });
}

/** A record is a hypothesis, or has a list of them. Such lists are numbered if they have no ids. */
function hypothesesOfRecord({ text, place }: RawLine, number: number): Read[] {
  const record = parseRecord(text);
  if (!isTable(record))
    throw inputError("invalid-json", "this line is not a JSON record", RECORD_FORM, place);
  const id = utteranceOf(record);
  const list = firstOf(record, LIST_KEYS);
  if (!Array.isArray(list)) return [{ ...hypothesisOf(record, place), id }];
  // CTranslate2 has the scores in a list of their own.
  const scores =
    Array.isArray(record.scores) && record.scores.length === list.length ? record.scores : undefined;
  const items = list.map((item, at) => (scores && typeof item === "string" ? [item, scores[at]] : item));
  return (items.length > 0 ? items : [["", 0]]).map((item, rank) => ({
    ...hypothesisOf(item, place),
    id: id ?? String(number),
    startsList: rank === 0,
  }));
}

/** The segments of a recording are told apart by where they start. */
function utteranceOf(fields: Record<string, unknown>): string | undefined {
  const placed = { ...fields, offset: fields.offset ?? fields.start };
  return ID_FIELDS.map((name) => idOf(placed, name)).find(Boolean);
}

function refuseRepeatedLists(read: Read[]): void {
  const ids = new Set<string | undefined>();
  const repeated = read.find(({ id, startsList }) => startsList && ids.size === ids.add(id).size);
  if (repeated)
    throw inputError(
      "duplicate-entry",
      `there are two lists of ${quote(repeated.id!)}`,
      "Give each an id of its own",
      repeated.place,
    );
}

/** `item` is a record, or a text and its score. */
export function hypothesisOf(item: unknown, place: Place): Read {
  const fields: Record<string, unknown> = isTable(item)
    ? item
    : Array.isArray(item)
      ? { text: item[0], score: item[1] }
      : { text: item };
  const form = place.file === undefined ? "Give each as a text and its score" : RECORD_FORM;
  const [text, score] = [firstOf(fields, TEXT_KEYS), firstOf(fields, SCORE_KEYS)];
  if (typeof text !== "string") throw inputError("missing-column", 'a hypothesis has no "text"', form, place);
  const numberOf = (value: unknown): number => {
    if (["string", "number"].includes(typeof value) && isScore(String(value).trim())) return Number(value);
    if (value === undefined) throw inputError("missing-column", `${quote(text)} has no "score"`, form, place);
    throw inputError(
      "malformed-line",
      `the score ${value === null ? "here" : quote(String(value))} is not a number`,
      "Write it as in -7.25",
      place,
    );
  };
  const acoustic = fields.acoustic === undefined ? undefined : numberOf(fields.acoustic);
  return { tokens: splitAtSpaces(text), score: numberOf(score), acoustic, place };
}

function firstOf(fields: Record<string, unknown>, keys: string[]): unknown {
  return fields[keys.find((key) => key in fields) ?? ""];
}

/** A header may give the columns any order. */
function hypothesesOfRows(lines: RawLine[]): Read[] {
  const header = headerOf(lines[0].text);
  const names = header ?? ["id", "text", "score"].slice(-lines[0].text.split("\t").length);
  return lines.slice(header ? 1 : 0).map(({ text, place }) => {
    // Plain writers leave quotes as text, so they come off only where they are doubled, or wrap every cell.
    const written = text.split("\t");
    const cells = written.map((cell) =>
      written.every(isQuoted) || cell.includes('""') ? unquote(cell) : cell,
    );
    if (cells.length !== names.length)
      throw inputError(
        "malformed-line",
        `${quote(text)} does not have ${names.length} columns`,
        COLUMNS_FORM,
        place,
      );
    const fields = Object.fromEntries(names.map((name, at) => [name, cells[at]]));
    return { ...hypothesisOf(fields, place), id: utteranceOf(fields) };
  });
}

/** Without ids, lists have a given size, or an empty line between them. Otherwise the file is one list. */
function startsOfLists(read: Read[], { listSize }: { listSize?: number }): Set<number> {
  const { file } = read[0].place;
  if (listSize !== undefined && read.length % listSize !== 0)
    throw inputError(
      "mismatched-inputs",
      `there are ${read.length} hypotheses, which 'listSize' ${listSize} does not divide`,
      "Give the number that each utterance has",
      { file },
    );
  const startsList = ({ place }: Read, at: number): boolean =>
    listSize === undefined ? at === 0 || place.line! > read[at - 1].place.line! + 1 : at % listSize === 0;
  const starts = new Set(read.flatMap((hypothesis, at) => (startsList(hypothesis, at) ? at : [])));
  const rise = read.find(({ score }, at) => at > 0 && score! > read[at - 1].score!);
  if (listSize === undefined && starts.size === 1 && rise)
    throw inputError(
      "missing-option",
      "there are no ids, and the score rises here, so the file may have several lists",
      "Give 'listSize', or put an empty line between the lists",
      rise.place,
    );
  return starts;
}
