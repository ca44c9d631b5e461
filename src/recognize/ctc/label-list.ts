/** Reads the list of a CTC model's labels, as its toolkit wrote it. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { isTable, parseJson } from "../../base/json.js";
import { isLabelEncoder, labelsOfEncoder } from "./label-encoder.js";
import { inOrderOfIds } from "./label-ids.js";

export interface LabelList {
  name: string;
  /** By column. */
  labels: string[];
  /** Those that a Hugging Face tokenizer keeps apart, and that its model may have columns for. */
  added: string[];
  /** The blank, where the file or the model's config tells it. */
  blank?: string;
  /** The number of columns, where the model's config tells it. */
  width?: number;
}

/** fairseq's dictionaries leave these out. */
const FAIRSEQ_SYMBOLS = ["<s>", "<pad>", "</s>", "<unk>"];
export const LABEL_KINDS =
  "Give vocab.json, tokenizer.json, a SentencePiece model, tokens.txt, dict.ltr.txt, label_encoder.txt or a label on each line";

/** `language` picks from a vocabulary that has several. */
export function parseLabels(lines: string[], file: string, language?: string): LabelList {
  const text = lines.join("\n");
  if (/^\s*[{[]\s*"/.test(text))
    return labelListOfJson(parseJson(text, file, "vocab.json or a list of labels"), file, language);
  const list = isLabelEncoder(lines) ? labelsOfEncoder(lines, file) : labelsOfLines(lines, file);
  return { name: file, added: [], ...list };
}

/** With the tokens that a `tokenizer.json` adds to its model's. */
export function labelListOfJson(value: unknown, file: string, language?: string): LabelList {
  const labels = labelsOfJson(value, file, language);
  return { name: file, labels, added: addedAfter(labels, addedTokensOf(value)) };
}

/** As `tokenizer.json` lists them, or `tokenizer_config.json`. */
export function addedTokensOf(value: unknown): [label: unknown, id: unknown][] {
  if (!isTable(value)) return [];
  const { added_tokens: list, added_tokens_decoder: byId } = value;
  if (Array.isArray(list)) return list.map((token) => [token?.content, token?.id]);
  return Object.entries(isTable(byId) ? byId : {}).map(([id, token]) => [
    isTable(token) && token.content,
    Number(id),
  ]);
}

/** Those of `tokens` whose ids come after the labels', as far as the ids go on without a gap. */
export function addedAfter(labels: string[], tokens: [label: unknown, id: unknown][]): string[] {
  const byId = new Map(tokens.map(([label, id]) => [id, label]));
  const added: string[] = [];
  for (let label; typeof (label = byId.get(labels.length + added.length)) === "string";) added.push(label);
  return added;
}

export function labelsOfJson(value: unknown, file: string, language?: string): string[] {
  if (Array.isArray(value) && value.length && value.every((label) => typeof label === "string")) return value;
  if (!isTable(value)) throw inputError("wrong-kind", "this is no list of labels", LABEL_KINDS, { file });
  const entries = Object.entries(value);
  if (entries.length && entries.every(([, id]) => typeof id === "number"))
    return inOrderOfIds(entries.map(([label, id]) => [label, id as number, { file }]));
  if (entries.length && entries.every(([id, label]) => /^\d+$/.test(id) && typeof label === "string"))
    return inOrderOfIds(entries.map(([id, label]) => [label as string, Number(id), { file }]));
  // pyctcdecode's alphabet.json, and a Hugging Face tokenizer.json.
  const inner = value.labels ?? (isTable(value.model) ? value.model.vocab : undefined);
  if (inner !== undefined)
    return labelsOfJson(Array.isArray(inner) ? inner.map((item) => [item].flat()[0]) : inner, file);
  if (!entries.length || !entries.every(([, table]) => isTable(table)))
    throw inputError("wrong-kind", "this is no list of labels", LABEL_KINDS, { file });

  const codes = Object.keys(value);
  const fitting = codes.filter(
    (code) => code === language || (!codes.includes(language!) && shortCode(code) === shortCode(language)),
  );
  if (fitting.length === 1 || codes.length === 1) return labelsOfJson(value[fitting[0] ?? codes[0]], file);
  throw inputError(
    "missing-option",
    `there are labels for ${codes.length} languages: ${quote(codes.join(", "))}`,
    "Pick one with 'labelsLang'",
    { file },
  );
}

/** MMS names its languages with three letters. */
function shortCode(code = ""): string {
  return /^[a-z]{2,3}(-|$)/i.test(code) ? new Intl.Locale(code.split("-")[0]).language : code;
}

function labelsOfLines(lines: string[], file: string): Pick<LabelList, "labels" | "blank"> {
  while (/^(\s{2,})?$/.test(lines.at(-1) ?? "none")) lines.pop();
  if (lines.length === 0) throw inputError("empty-input", "the file has no labels", LABEL_KINDS, { file });
  const rows = lines.map((line) => /^(\S*| )[ \t]+(-?\d[\d.e+-]*)(?: #fairseq:\w+)?\s*$/.exec(line));
  if (rows.filter(Boolean).length <= lines.length / 2) {
    // DeepSpeech's alphabet.txt has comments.
    const isComment = (line: string): boolean => /^# \S/.test(line);
    const crowded = lines.findIndex((line) => /\S\s+\S|^\s{2,}$/.test(line) && !isComment(line));
    if (crowded >= 0)
      throw inputError("malformed-line", `${quote(lines[crowded])} is not one label`, LABEL_KINDS, {
        file,
        line: crowded + 1,
      });
    return {
      labels: lines.filter((line) => !isComment(line)).map((line) => line.trim() || line.slice(0, 1)),
    };
  }
  const entries = rows.map((row, at): [string, number, Place] => {
    if (row) return [row[1] || " ", Number(row[2]), { file, line: at + 1 }];
    throw inputError(
      "malformed-line",
      `${quote(lines[at])} lacks the number that the other labels have`,
      "Add it, or drop the line",
      { file, line: at + 1 },
    );
  });
  const [labels, numbers] = [entries.map(([label]) => label), entries.map(([, number]) => number)];
  // SentencePiece's .vocab has scores. Ids start from zero and rise, and counts fall.
  if (numbers.some((number) => number < 0 || !Number.isInteger(number))) return { labels };
  const isFalling = numbers.every((number, at) => at === 0 || number <= numbers[at - 1]);
  const isDense =
    new Set(numbers).size === numbers.length && numbers.every((number) => number <= numbers.length);
  const lacksZero = !numbers.includes(0);
  if (isDense ? isFalling && lacksZero : isFalling || lacksZero)
    return { labels: [...FAIRSEQ_SYMBOLS, ...labels], blank: FAIRSEQ_SYMBOLS[0] };
  // The symbols that Kaldi and icefall add for their graphs have no column.
  return { labels: inOrderOfIds(entries.filter(([label]) => !/^#\d+$/.test(label))) };
}
