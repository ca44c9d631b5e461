/** Reads one word a line, with its lemma, its label and an analyzer's candidates in further columns. */
import type { Place } from "../../base/diagnostics.js";
import { inputError, quote } from "../../base/errors.js";
import { isQuoted, unquote } from "../../text/tables/cells.js";
import type { Annotation, LineReader, Sentence, TaggedWord } from "./words.js";

const LAYOUT = "Write word<TAB>lemma<TAB>label on each line, and an empty line after each sentence";
/** What a header calls the word, the lemma and the label. */
const COLUMN_NAMES = [/^(word|form|token)s?$/i, /^lemmas?$/i, /^(label|tag|pos|upos)s?$/i];

/** Whether a file that starts so is no running text. */
export function hasColumns(line: string): boolean {
  return /^\S+( \S+){0,2} *\t[^\t]+\t *\S+( *\t[^\t]*)?$/.test(line.trim());
}

export class ColumnReader implements LineReader {
  private words: TaggedWord[] = [];
  private isFirst = true;
  /** Where the word, the lemma and the label are. */
  private order = [0, 1, 2];

  /** Only a treebank's lemmas and labels are read. Otherwise they are left empty. */
  constructor(
    private readonly isTreebank: boolean,
    private readonly emit: (sentence: Sentence) => void,
  ) {}

  add(line: string, place: Place): void {
    if (!line.trim()) return this.end();
    if (/^#\s[^\t]+$/.test(line.trimEnd())) return;
    const cells = cellsOf(line);
    if (this.isFirst) {
      this.isFirst = false;
      const named = COLUMN_NAMES.map((name) => cells.slice(0, 3).findIndex((cell) => name.test(cell)));
      if (!named.includes(-1)) return void (this.order = named);
    }
    const [form, lemma, label] = this.order.map((at) => cells[at]);
    const analyses = cells.at(3);
    // A label has no space, so the line is a record of something else, whose text must not be dropped.
    if (
      !form ||
      cells.length > 4 ||
      (!this.isTreebank && label?.includes(" ")) ||
      (this.isTreebank && (!lemma || !label || label === "_"))
    )
      throw inputError(
        "malformed-line",
        `${quote(line)} is not a word with its lemma and label`,
        LAYOUT,
        place,
      );
    if (!line.includes("\t") && /\D | \D/.test(form))
      throw inputError(
        "malformed-line",
        `${quote(line)} is more than one word`,
        "Separate columns by tabs, put a tab after a word that has a space, or give running text in a file without columns, and not as 'format' tsv",
        place,
      );
    const candidates = analyses === undefined ? undefined : candidatesOf(analyses, place);
    this.words.push(
      this.isTreebank ? { form, lemma, label, candidates } : { form, lemma: "", label: "", candidates },
    );
  }

  end(): void {
    if (this.words.length) this.emit({ words: this.words });
    this.words = [];
  }
}

/** A spreadsheet quotes the cells that hold a quote or a comma, or else all of them. */
function cellsOf(line: string): string[] {
  const cells = line
    .trimEnd()
    .split("\t")
    .map((cell) => cell.trim());
  if (!line.includes('"')) return cells;
  const areAllQuoted = cells.length > 2 && cells.every(isQuoted);
  return cells.map((cell) => (areAllQuoted || /[",]/.test(cell.slice(1, -1)) ? unquote(cell) : cell));
}

function candidatesOf(cell: string, place: Place): Annotation[] {
  if (cell === "_") return [];
  return cell.split(/ +/).map((candidate) => {
    const slash = candidate.lastIndexOf("/");
    if (slash < 0 || slash === candidate.length - 1)
      throw inputError(
        "malformed-line",
        `${quote(candidate)} in the fourth column is not an analyzer's candidate`,
        "Write each as lemma/label or /label, separated by spaces, or _ for none",
        place,
      );
    return { lemma: candidate.slice(0, slash).normalize("NFC"), label: candidate.slice(slash + 1) };
  });
}
