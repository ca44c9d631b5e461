/** The formats of a recognizer's output that have one utterance on a line. */
import { type Place, inputError, quote } from "../io/errors.js";
import { splitAtSpaces } from "../text/symbols.js";

export const OUTPUT_FORMATS = ["text", "kaldi", "trn", "ctm", "pocketsphinx", "nbest"] as const;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** One line of a recognizer's output, as its tokens and the fields around them. */
export interface OutputLine {
  before: string[];
  tokens: string[];
  after: string[];
  id?: string;
}

export type LineParser = (text: string, place: Place) => OutputLine;

const TRAILING_ID = /(?:^|\s)(\((\S+?)(?:\s+-?[\d.]+)?\))$/;

function parseText(text: string): OutputLine {
  return { before: [], tokens: splitAtSpaces(text), after: [] };
}

export function parseKaldi(text: string): OutputLine {
  const tokens = splitAtSpaces(text);
  const before = tokens.splice(0, 1);
  return { before, tokens, after: [], id: before[0] };
}

/** `words (id)` as for sclite, or `words (id score)` as from PocketSphinx. */
function parseTrn(text: string, place: Place): OutputLine {
  const match = TRAILING_ID.exec(text.trimEnd());
  if (!match) throw inputError(`${quote(text)} does not end in "(id)"`, "Check --format", place);
  // PocketSphinx prints this where it found no hypothesis.
  const tokens = splitAtSpaces(text.slice(0, match.index)).filter((token) => token !== "(null)");
  return { before: [], tokens, after: [match[1]], id: match[2] };
}

export const LINE_PARSERS = { text: parseText, kaldi: parseKaldi, trn: parseTrn, pocketsphinx: parseTrn };

/** The format of a line that has an utterance id. */
export function formatOfLine(text: string): "trn" | "ctm" | "kaldi" {
  if (TRAILING_ID.test(text)) return "trn";
  return /^(;;|\S+\s+\S+\s+\d*\.\d+\s+\d*\.?\d+\s+\S+(\s+\S+)?$)/.test(text) ? "ctm" : "kaldi";
}
