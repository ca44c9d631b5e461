/** Files as sentences. Each file's first word tells CoNLL-U from columns and from running text. */
import { type Control, Meter } from "../../base/control.js";
import { note } from "../../base/diagnostics.js";
import { inputError, quote, usageError } from "../../base/errors.js";
import { linesOf, readBlocks } from "../../system/io/lines.js";
import { type Input, listInputs, type Source, totalSize } from "../../system/io/source.js";
import { isConllu } from "../../text/corpus/formats/conllu-line.js";
import { Head } from "../../text/corpus/formats/head.js";
import { limitWords } from "../../text/corpus/limits.js";
import { looksLikeId } from "../../text/utterance-id.js";
import { ColumnReader, hasColumns } from "./columns.js";
import { ConlluReader } from "./conllu.js";
import type { NormalizedText } from "./normalized.js";
import { doubtAbout, TextReader } from "./running-text.js";
import type { LineReader, Sentence, TaggedWord, Word } from "./words.js";

/** Far above any real sentence. */
const LONGEST_SENTENCE = 2000;

export interface TaggerInputOptions extends Control {
  encoding?: string;
  /** Whether every word must have its lemma and label. */
  isTreebank: boolean;
  /** The sentences of a line of running text. Without it, there is one word a line. */
  splitLine?: (line: string) => Word[][];
}

/** Batches of sentences, each as soon as its lines have come. */
export async function* readSentences(
  sources: Source | Source[],
  activity: string,
  reading: TaggerInputOptions,
): AsyncGenerator<Sentence[]> {
  const inputs = await listInputs(sources);
  if (inputs.length === 0) throw usageError("no-input", "no input was given", 'Name a file, a folder or "-"');
  const meter = new Meter(reading, activity, "bytes", totalSize(inputs));
  for (const input of inputs) yield* sentencesOf(input, reading, meter);
}

async function* sentencesOf(
  input: Input,
  reading: TaggerInputOptions,
  meter: Meter,
): AsyncGenerator<Sentence[]> {
  const file = input.name;
  const batch: Sentence[] = [];
  const place = { file, line: 0 };
  let words = 0;
  const emit = (sentence: Sentence): void => {
    if (reading.isTreebank && sentence.words.length > LONGEST_SENTENCE)
      throw inputError(
        "over-limit",
        `a sentence of ${sentence.words.length} words ends here`,
        "Put an empty line after each sentence",
        place,
      );
    words += sentence.words.length;
    batch.push(sentence);
  };
  let reader: LineReader | undefined;
  const head = new Head();
  /** Empty lines and comments wait for the line that tells the format. */
  const waiting: string[] = [];
  const catchUp = (reader: LineReader): void => {
    for (const line of waiting.splice(0)) {
      place.line++;
      reader.add(reading.isTreebank ? line.normalize("NFC") : line, place);
    }
  };
  for await (const block of readBlocks(input, { ...reading, meter })) {
    head.add(block);
    for (const line of linesOf(limitWords(block))) {
      waiting.push(line);
      if (!reader && line.trim() && !/^#[^\t]*$/.test(line.trim())) reader = readerFor(line, reading, emit);
      if (reader) catchUp(reader);
    }
    yield batch.splice(0);
  }
  catchUp((reader ??= readerFor("", reading, emit)));
  reader.end();
  const firsts = head.lines.map((line) => line.split("\t")[0]);
  if (
    reader instanceof ColumnReader &&
    !reading.isTreebank &&
    head.lines.some((line) => line.includes("\t")) &&
    firsts.every(looksLikeId)
  )
    reading.onNote?.(
      note(
        "column-doubt",
        `Only the first column of ${file} is tagged, and it seems to hold ids`,
        'Take the text out first, as with "morphlm normalize --verbatim --field 3"',
        { file },
      ),
    );
  const multiword =
    reader instanceof ConlluReader &&
    reading.isTreebank &&
    reading.splitLine === undefined &&
    reader.multiwordToken;
  if (multiword)
    reading.onNote?.(
      note(
        "settings-differ",
        `${file} splits multiword tokens such as ${quote(multiword)}, which stay whole in running text`,
        "Tag CoNLL-U or one word a line to have them split",
        { file },
      ),
    );
  const doubt = reader instanceof TextReader && doubtAbout(head.lines);
  if (doubt)
    reading.onNote?.(
      note(
        "format-doubt",
        `${file} is read as running text, all of it, but looks like ${doubt.kind}`,
        doubt.remedy,
        { file },
      ),
    );
  if (reading.isTreebank && words === 0)
    throw inputError("empty-input", "the treebank holds no words", "Check the path", { file });
  yield batch;
}

function readerFor(
  first: string,
  { isTreebank, splitLine }: TaggerInputOptions,
  emit: (sentence: Sentence) => void,
): LineReader {
  if (isConllu(first)) return new ConlluReader(isTreebank, emit);
  if (isTreebank || !splitLine || hasColumns(first)) return new ColumnReader(isTreebank, emit);
  return new TextReader(splitLine, emit);
}

/** All of a treebank in memory. */
export async function readTreebank(
  sources: Source | Source[],
  normalized: NormalizedText | undefined,
  options: Control & { encoding?: string },
): Promise<TaggedWord[][]> {
  const sentences: TaggedWord[][] = [];
  for await (const batch of readSentences(sources, "reading", { ...options, isTreebank: true }))
    for (const { words } of batch) sentences.push(normalized?.ofTreebank(words) ?? words);
  const kept = sentences.filter(({ length }) => length > 0);
  if (kept.length === 0)
    throw inputError("empty-input", "normalizing leaves no words of the treebank", "Check 'lang'");
  return kept;
}
