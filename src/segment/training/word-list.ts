import type { Corpus } from "../../corpus/stream.js";
import { type Place, inputError, quote } from "../../io/errors.js";
import { forEachLine, linesOf } from "../../io/lines.js";
import { tally } from "../../math/arrays.js";
import { Normalizer, countChanges, emptyChangeHistogram } from "../../text/normalize.js";
import type { Profile } from "../../text/profile.js";
import { Spelling } from "../../text/spelling.js";
import { splitAtSpaces } from "../../text/symbols.js";
import type { WordCounts } from "../segmenter.js";
import { type CutOff, LetterSet, type WordCensus, WordSelection } from "./census.js";

const COUNT = /^\d+$/;
/** Dictionaries list short phrases too. A longer line is running text. */
const LONGEST_PHRASE = 3;

/** Takes a word list for the corpus that it counts. */
export async function readWordList(
  list: Corpus,
  profile: Profile,
  cutOff: CutOff,
  memory: number,
): Promise<WordCensus> {
  const normalizer = await Normalizer.of(profile);
  const changes = emptyChangeHistogram();
  const counts = new Map<string, number>();
  for await (const block of list.blocks()) {
    linesOf(block).forEach((text, at) => {
      const [raw, count] = parseEntry(text, { file: block.file, line: block.line + at }) ?? [];
      if (raw === undefined) return;
      for (const word of normalizer.tokensOf(raw)) tally(counts, word, count);
      changes[normalizer.changes] += count!;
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

/** A word list as it is, commonest first. Without counts, it keeps its order. */
export async function readWordCounts(file: string): Promise<WordCounts> {
  const entries: [string, number][] = [];
  await forEachLine(file, (text, place) => {
    const entry = parseEntry(text, place);
    if (entry) entries.push(entry);
  });
  entries.sort((a, b) => b[1] - a[1]);
  return { words: entries.map(([word]) => word), counts: entries.map(([, count]) => count) };
}

export function wordListLines({ words, counts }: WordCounts): string[] {
  return words.map((word, at) => `${counts[at]} ${word}`);
}

/** `count word`, `word count` or `word`. As in Morfessor, a line that starts with `# ` is a comment. */
function parseEntry(text: string, place: Place): [word: string, count: number] | undefined {
  const fields = splitAtSpaces(text);
  if (fields.length === 0 || text.startsWith("# ")) return undefined;
  const countAt = fields.length > 1 ? [0, fields.length - 1].find((at) => COUNT.test(fields[at])) : undefined;
  const count = countAt === undefined ? 1 : Number(fields.splice(countAt, 1));
  if (fields.length <= LONGEST_PHRASE && Number.isSafeInteger(count)) return [fields.join(" "), count];
  throw inputError(
    `${quote(text)} is not an entry of a word list`,
    'Write "count word" or "word" on each line',
    place,
  );
}
