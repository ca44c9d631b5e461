/** Reads and writes lexicon files. */
import { inputError, quote } from "../../base/errors.js";
import type { Source } from "../../system/io/source.js";
import { SENTENCE_END, SENTENCE_START } from "../../text/symbols.js";
import { refuseOtherFiles } from "../../text/tables/other-files.js";
import { noteRows, readRows } from "../../text/tables/rows.js";
import { partEntries } from "./columns.js";
import type { LexiconEntry } from "./entries.js";
import { type IpaOptions, splitTranscriptions } from "./ipa.js";
import { addVariant, isNoisePhone, type Lexicon } from "./lexicon.js";
import { takeNumbers, takeRanksAndCosts } from "./number-columns.js";
import { lettersIn, withoutComments, withoutTitles } from "./remarks.js";

/** Real dictionaries stay far below this, and each variant is compared with the others. */
const MOST_VARIANTS = 1000;
/** As in `word = a b, c d (noun)`. */
const PUNCTUATION = /^(=|->|\(.+)$|[,;]$/;

export interface LexiconFileOptions extends IpaOptions {
  /** Whether an entry may be several words with single spaces between them, as a unit never is. */
  ofWords?: boolean;
}

/**
 * Reads a lexicon in any of the forms that docs/lists.md names. Without `options`, it is a file that no
 * `--encoding` applies to, such as a build's.
 */
export async function readLexicon(source: Source, options?: LexiconFileOptions): Promise<Lexicon> {
  const lexicon: Lexicon = new Map();
  for (const { row, word, phones, probability = 1 } of await readEntries(source, options)) {
    if (phones.length === 0 && (word === SENTENCE_START || word === SENTENCE_END)) continue;
    if (!word || phones.length === 0)
      throw inputError(
        "malformed-line",
        `${quote(row.text.trim())} has no ${word ? "phones" : "word"}`,
        'Write "word p h o n e s"',
        row,
      );
    if (!(probability >= 0 && probability < Infinity))
      throw inputError(
        "malformed-line",
        `${quote(row.text.trim())} has no valid probability`,
        "Give one from 0 to 1, or none",
        row,
      );
    const bare = word.endsWith(")") ? word.replace(/(?<=.)\(\d+\)$/, "").trimEnd() : word;
    addVariant(lexicon, bare, { phones, probability });
    if (lexicon.get(bare)!.length > MOST_VARIANTS)
      throw inputError(
        "over-limit",
        `${quote(bare)} has over ${MOST_VARIANTS} pronunciations, the limit`,
        "Start each line with its word",
        row,
      );
  }
  // Numbers over 1 are counts.
  for (const variants of lexicon.values()) {
    const most = variants.reduce((most, { probability }) => Math.max(most, probability), 1);
    if (most > 1) for (const variant of variants) variant.probability /= most;
  }
  return lexicon;
}

async function readEntries(source: Source, given?: LexiconFileOptions): Promise<LexiconEntry[]> {
  const rows = await readRows(source, given);
  if (rows.length === 0) return [];
  refuseOtherFiles(rows, "a dictionary");
  const options = given ?? {};
  const entries = withoutTitles(withoutComments(partEntries(rows, options), options), options);
  takeColons(entries);
  takeDecoderFields(entries);
  takeRepeatedWords(entries, options);
  takeNumbers(entries, options);
  takeRanksAndCosts(entries, options);
  if (options.ofWords) joinPhrases(entries, options);
  const separated = splitTranscriptions(entries, options);
  const punctuated = separated.filter(({ word, phones }) =>
    phones.some((phone) => PUNCTUATION.test(phone) && !word.includes(phone)),
  );
  noteRows(
    punctuated.map(({ row }) => row),
    "column-doubt",
    "has punctuation that is read as part of its phones",
    "Give each pronunciation a line, with nothing else",
    options,
  );
  return separated;
}

/** As in `word: p h o n e s`. Where only some words end in a colon, it is a letter. */
function takeColons(entries: LexiconEntry[]): void {
  if (entries.every(({ word }) => /.:$/.test(word)))
    for (const entry of entries) entry.word = entry.word.slice(0, -1);
}

/** Kaldi's `align_lexicon.txt` has each word twice, and phones that show their place in it. */
function takeRepeatedWords(entries: LexiconEntry[], { ofWords }: LexiconFileOptions): void {
  if (!entries.every(({ word, phones }) => phones.length > 1 && phones[0] === word)) return;
  if (entries.every(({ word }) => [...word].length === 1)) return;
  for (const entry of entries)
    entry.phones = entry.phones.slice(1).map((phone) => (ofWords ? phone.replace(/_[BEIS]$/, "") : phone));
}

/** AaltoASR writes `word(0.5)`, and HTK `WORD [WORD] p h o n e s`. */
function takeDecoderFields(entries: LexiconEntry[]): void {
  const weight = /(?<=.)\((\d\.\d+)\)$/;
  const areWeighted = entries.every(({ word, phones }) => weight.test(word) && !phones.includes("("));
  for (const entry of entries) {
    const { word, phones } = entry;
    if (areWeighted)
      [entry.word, entry.probability] = [word.replace(weight, ""), Number(weight.exec(word)![1])];
    else if (
      phones.length > 1 &&
      phones[0][0] === "[" &&
      /^\p{L}/u.test(word) &&
      ["[]", `[${word}]`].includes(phones[0])
    )
      phones.shift();
  }
}

/** In `new york N UW Y AO R K`, "york" is longer than the phones inside any entry, or in another case. */
function joinPhrases(entries: LexiconEntry[], options: LexiconFileOptions): void {
  const last = new Set(entries.map(({ phones }) => phones.at(-1) ?? ""));
  const longest = [...last].reduce(
    (most, phone) => (isNoisePhone(phone) ? most : Math.max(most, lettersIn(phone))),
    1,
  );
  const areCapitals = [...last].every((phone) => phone === phone.toUpperCase());
  const isWord = (field: string): boolean =>
    !last.has(field) &&
    /^[\p{Ll}\p{Lu}']+$/u.test(field) &&
    (field.length > Math.max(longest, 2) || (areCapitals && /[a-z]/.test(field)));
  const phrases = entries.filter(
    ({ phones, row }) => phones.length > 1 && isWord(phones[0]) && !/[\t,;]/.test(row.text),
  );
  // If many entries start so, these are phones that end no word.
  if (phrases.length > Math.max(entries.length / 10, 2)) return;
  for (const entry of phrases) {
    const words = entry.phones.splice(
      0,
      entry.phones.findIndex((field) => !isWord(field)),
    );
    entry.word = [entry.word, ...words].join(" ");
  }
  const rows = phrases.map(({ row }) => row);
  noteRows(
    rows,
    "column-doubt",
    "is read as an entry of several words",
    "If it is one word, put a tab after it",
    options,
  );
}

/** Kaldi's `lexicon.txt`: a line for each pronunciation. */
export function* lexiconLines(lexicon: Lexicon): Generator<string> {
  for (const [unit, variants] of lexicon)
    for (const { phones } of variants) yield `${unit} ${phones.join(" ")}`;
}

/** Kaldi's `lexiconp.txt`. */
export function* weightedLexiconLines(lexicon: Lexicon): Generator<string> {
  for (const [unit, variants] of lexicon) {
    for (const { phones, probability } of variants)
      yield `${unit} ${Math.max(probability, 0.001).toFixed(3)} ${phones.join(" ")}`;
  }
}
