/** The formats of a recognizer's output that have one utterance on a line. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { splitAtSpaces } from "../../text/symbols.js";

export const OUTPUT_FORMATS = ["text", "kaldi", "trn", "ctm", "pocketsphinx", "nbest"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** One line of a recognizer's output, as its tokens and the fields around them. */
export interface OutputLine {
  before: string[];
  tokens: string[];
  after: string[];
  id?: string;
}

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** Stricter than `Number`, which reads "" and "0x10", and than `parseFloat`, which reads "7,25" as 7. */
export function isScore(text = ""): boolean {
  return DECIMAL.test(text) && Number.isFinite(Number(text));
}

/** A comment in NIST's formats: trn, CTM and STM. */
export function isTranscriptComment(text: string): boolean {
  return /^\s*(;;|\*\*)/.test(text);
}

function parseText(text: string): OutputLine {
  return { before: [], tokens: splitAtSpaces(text), after: [] };
}

export function parseKaldi(text: string): OutputLine {
  const tokens = splitAtSpaces(text);
  const before = tokens.splice(0, 1);
  return { before, tokens, after: [], id: before[0] };
}

/** The `(id)` or `(id score)` that ends a trimmed line, and where it starts. No space need come before it. */
export function trailingId(text: string): { id: string; start: number } | undefined {
  if (!text.endsWith(")")) return undefined;
  let start = text.length - 1;
  for (let depth = 1; depth > 0;) {
    if (--start < 0) return undefined;
    if (text[start] === ")") depth++;
    else if (text[start] === "(") depth--;
  }
  const [id, score, more] = splitAtSpaces(text.slice(start + 1, -1));
  const isId = id !== undefined && (score === undefined || isScore(score)) && more === undefined;
  return isId ? { id, start } : undefined;
}

/** `words (id)` as for sclite, or `words (id score)` as from PocketSphinx. */
function parseTrn(line: string, place: Place): OutputLine {
  const text = line.trimEnd();
  const found = trailingId(text);
  if (!found) {
    throw inputError(
      "malformed-line",
      `${quote(text)} does not end in "(id)"`,
      'Write "words (id)", or start a comment with ";;". If the file is not trn, name its format',
      place,
    );
  }
  // PocketSphinx prints this where it found no hypothesis.
  const tokens = splitAtSpaces(text.slice(0, found.start)).filter((token) => token !== "(null)");
  return { before: [], tokens, after: [text.slice(found.start)], id: found.id };
}

export const LINE_PARSERS = { text: parseText, kaldi: parseKaldi, trn: parseTrn, pocketsphinx: parseTrn };
