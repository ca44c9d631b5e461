import type { Control } from "../../../base/control.js";
import { note } from "../../../base/diagnostics.js";
import { inputError, quote } from "../../../base/errors.js";
import { range, tally } from "../../../base/math/arrays.js";
import type { Corpus } from "../../../text/corpus/stream.js";
import { countChanges, emptyChangeHistogram, Normalizer } from "../../../text/normalize/normalize.js";
import type { Profile } from "../../../text/normalize/profile.js";
import { Spelling } from "../../../text/normalize/spelling.js";
import { SENTENCE_END, SENTENCE_START, splitAtSpaces } from "../../../text/symbols.js";
import { countsOf } from "../../../text/tables/counts.js";
import type { List } from "../../../text/tables/entries.js";
import { LONGEST_PHRASE } from "../../../text/tables/line-list.js";
import { isKaldiSymbol, parseTable } from "../../../text/tables/read-table.js";
import {
  addRows,
  type ListLine,
  type ListOptions,
  noteRows,
  readRows,
  sampleOf,
  shareOf,
} from "../../../text/tables/rows.js";
import type { WordCounts } from "../segmenter.js";
import { type CutOff, LetterSet, type WordCensus, WordSelection } from "./census.js";

/** As in `talo (12)` or `talo=12`. */
const HIDDEN_COUNT =
  /\p{L}[^\p{L}\p{M}\d]{1,4}\d[\d.,]{0,20}\P{L}?$|^\P{L}?\d[\d.,]{0,20}[^\p{L}\d]{1,4}\p{L}/u;

/** Takes a word list for the corpus that it counts. */
export async function readWordList(
  list: Corpus,
  profile: Profile,
  cutOff: CutOff,
  memory: number,
  control: Control,
): Promise<WordCensus> {
  const normalizer = await Normalizer.of(profile);
  const changes = emptyChangeHistogram();
  const counts = new Map<string, number>();
  for await (const rows of rowsByFile(list)) {
    const entries = parseWordList(rows, control);
    entries.words.forEach((raw, at) => {
      for (const word of normalizer.tokensOf(raw)) tally(counts, word, entries.counts[at]);
      changes[normalizer.changes] += entries.counts[at];
    });
  }
  const selection = new WordSelection(cutOff, memory);
  const letters = new LetterSet(new Spelling(profile));
  for (const [word, count] of counts) {
    selection.offer(word, count);
    letters.addFrom(word);
  }
  return selection.census(letters.list(), countChanges(changes));
}

/**
 * A word list as it is, commonest first. Without counts, it keeps its order. Without `options`, it is a file
 * that no `--encoding` applies to, such as a build's.
 */
export async function readWordCounts(file: string, options?: ListOptions): Promise<WordCounts> {
  const { words, counts } = parseWordList(await readRows(file, options), options ?? {});
  if (words.length === 0)
    options?.onNote?.(note("empty-list", `${file} lists no words`, "Put a word on each line", { file }));
  if (counts.every((count, at) => at === 0 || count <= counts[at - 1])) return { words, counts };
  const order = range(words.length).sort((a, b) => counts[b] - counts[a]);
  return { words: order.map((at) => words[at]), counts: order.map((at) => counts[at]) };
}

export function wordListLines({ words, counts }: WordCounts): string[] {
  return words.map((word, at) => `${counts[at]} ${word}`);
}

/** Each file has a layout of its own. */
async function* rowsByFile(list: Corpus): AsyncGenerator<ListLine[]> {
  let rows: ListLine[] = [];
  for await (const block of list.blocks()) {
    if (rows.length > 0 && rows[0].file !== block.file) {
      yield rows;
      rows = [];
    }
    addRows(block, rows);
  }
  yield rows;
}

function parseWordList(rows: ListLine[], control: Control): WordCounts {
  const list = parseTable(rows, { columns: "counts", onNote: control.onNote });
  const counts = countsOf(list, control);
  refuseRunningText(list, counts !== undefined);
  // The first may be a header that we do not know.
  if (!list.words.some((word, at) => (at > 0 || list.words.length < 3) && /\p{L}/u.test(word)))
    noteRows(
      list.rows.slice(0, 1),
      "column-doubt",
      "starts a list in which no word has a letter",
      "Check its columns",
      control,
    );
  if (counts) return list.hasTags ? summed(list.words, counts) : { words: list.words, counts };
  if (shareOf(sampleOf(list.words), (word) => HIDDEN_COUNT.test(word)) > 0.5) {
    noteRows(
      list.rows.slice(0, 1),
      "column-doubt",
      "is read as a word without a count",
      "If it holds one, put a tab between the two",
      control,
    );
  }
  const isSymbolTable = list.numbers.length > 0;
  const isSymbol = (word: string): boolean =>
    isKaldiSymbol(word) || word === SENTENCE_START || word === SENTENCE_END;
  const words = isSymbolTable ? list.words.filter((word) => !isSymbol(word)) : list.words;
  return { words, counts: words.map(() => 1) };
}

function summed(words: string[], counts: number[]): WordCounts {
  const sums = new Map<string, number>();
  words.forEach((word, at) => tally(sums, word, counts[at]));
  return { words: [...sums.keys()], counts: [...sums.values()] };
}

/** A table of counts may have a few long names among its words. */
function refuseRunningText({ words, rows, numbers }: List, hasCounts: boolean): void {
  const isLong = (word: string): boolean => word.includes(" ") && splitAtSpaces(word).length > LONGEST_PHRASE;
  const allowsNames = hasCounts && shareOf(sampleOf(words), isLong) < 0.1;
  const isName = (at: number): boolean =>
    allowsNames && numbers[0].cells[at] !== "" && /[\t,;]/.test(rows[at].text);
  const at = words.findIndex((word, at) => isLong(word) && !isName(at));
  if (at < 0) return;
  throw inputError(
    "malformed-line",
    `${quote(rows[at].text.trim())} is not an entry of a word list`,
    'Write "count word" or "word" on each line',
    rows[at],
  );
}
