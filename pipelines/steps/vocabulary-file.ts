import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError, usageError } from "../../src/base/errors.js";
import { percent } from "../../src/evaluate/report/wording.js";
import type { EncodedCorpus, ListedUnits } from "../../src/lm/train/counting/encoded-corpus.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { isKaldiSymbol, readTable } from "../../src/text/tables/read-table.js";
import { type ListOptions, noteRows } from "../../src/text/tables/rows.js";

/** A word list that fits its text leaves out less than this, even in Finnish. */
const MOST_UNKNOWN_SHARE = 0.25;

/** The units of a list, exactly as they are spelled. */
export async function readVocabulary(file: string, options: ListOptions): Promise<ListedUnits> {
  const { words, rows, numbers } = await readTable(file, "units", options);
  const crowded = rows.filter((_, at) => words[at].includes(" "));
  if (rows.length > 1)
    noteRows(
      crowded,
      "column-doubt",
      "is read as several units, as no unit holds a space",
      "Put each on a line of its own",
      options,
    );
  const units = words.flatMap(splitAtSpaces).filter((unit) => numbers.length === 0 || !isKaldiSymbol(unit));
  if (units.length === 0) throw usageError("empty-input", `${file} lists no units`, "Give one on each line");
  return { units, closed: true };
}

/** A list in another case or with other marks than the text's gives a model of little but `<unk>`. */
export function checkCoverage(
  { tokens, unknownTokens }: EncodedCorpus,
  { vocab, onNote }: Control & { vocab?: string },
): void {
  if (vocab === undefined || unknownTokens <= MOST_UNKNOWN_SHARE * tokens) return;
  const remedy =
    'List the tokens with the capitals and marks that they have, as "morphlm segment --list-units" does';
  if (unknownTokens === tokens)
    throw inputError("mismatched-inputs", "'vocab' lists none of the text's tokens", remedy, { file: vocab });
  onNote?.(
    note(
      "unknown-tokens",
      `With 'vocab' ${vocab}, ${percent(unknownTokens / tokens)} of the tokens count as <unk>`,
      remedy,
      { file: vocab },
    ),
  );
}

/** A tokenizer's pieces cannot be extended, so text that they do not fit is refused. */
export function checkPieceCoverage({ tokens, unknownTokens }: EncodedCorpus, file?: string): void {
  if (unknownTokens <= MOST_UNKNOWN_SHARE * tokens) return;
  throw inputError(
    "mismatched-inputs",
    `${percent(unknownTokens / tokens)} of the text's tokens are no pieces of this tokenizer`,
    "Give text in the script and the case of the acoustic model's transcripts, or a 'lang' that writes it so",
    { file },
  );
}
