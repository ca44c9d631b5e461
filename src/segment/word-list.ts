import { inputError, quote } from "../io/errors.js";
import { linesOf } from "../io/lines.js";
import { tally } from "../math/arrays.js";
import type { CorpusReader } from "../text/corpus.js";
import { Normalizer, countChanges, emptyChangeHistogram } from "../text/normalize.js";
import type { Profile } from "../text/profile.js";
import { Spelling } from "../text/spelling.js";
import { splitAtSpaces } from "../text/symbols.js";
import { type CutOff, LetterSet, type WordCensus, WordSelection } from "./census.js";

const COUNT = /^\d+$/;

/** Reads lines of `count word`, `word count` or `word`. As in Morfessor, a line that starts with `# ` is a comment. */
export async function readWordList(
  list: CorpusReader,
  profile: Profile,
  cutOff: CutOff,
  memory: number,
): Promise<WordCensus> {
  const normalizer = await Normalizer.of(profile);
  const changes = emptyChangeHistogram();
  const counts = new Map<string, number>();
  for await (const block of list.blocks()) {
    linesOf(block).forEach((text, at) => {
      const fields = splitAtSpaces(text);
      if (fields.length === 0 || text.startsWith("# ")) return;
      const [count, raw] =
        fields.length === 1 ? ["1", fields[0]] : COUNT.test(fields[0]) ? fields : fields.toReversed();
      if (fields.length > 2 || !COUNT.test(count) || !Number.isSafeInteger(Number(count))) {
        const remedy = 'Write "count word" or "word" on each line, or drop --word-list for running text';
        throw inputError(`${quote(text)} is not an entry of a word list`, remedy, {
          ...block,
          line: block.line + at,
        });
      }
      for (const word of normalizer.tokensOf(raw)) tally(counts, word, Number(count));
      changes[normalizer.changes] += Number(count);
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
