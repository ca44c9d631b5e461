/** Signs that an error rate does not measure what the user meant, each worded as a note. */
import { type Diagnostic, note } from "../../src/base/diagnostics.js";
import { quote } from "../../src/base/errors.js";
import type { ScoredUtterance } from "../../src/evaluate/metrics/error-rates.js";
import { MarkCensus } from "../../src/morphs/markers/census.js";
import { isScore } from "../../src/recognize/transcripts/lines.js";
import { type Item, allWords, isPlain } from "../../src/recognize/transcripts/notation.js";
import { isStmRow } from "../../src/recognize/transcripts/recordings.js";
import { hasScoringTag } from "../../src/recognize/transcripts/tags.js";
import type { Transcripts } from "../../src/recognize/transcripts/transcripts.js";
import { looksLikeId } from "../../src/text/utterance-id.js";

/** `given` has the formats that the user named. */
export function* formatDoubts(
  reference: Transcripts,
  heard: Transcripts,
  given: { format?: string; refFormat?: string },
): Generator<Diagnostic> {
  if ([...heard.utterances.values()].every((items) => items.length === 0))
    yield note(
      "poor-result",
      `${heard.file} has no words, so all of the reference counts as deleted`,
      "Check that the recognizer ran",
      { file: heard.file },
    );
  const looksOtherwise = [heard, reference].find(
    ({ format, looksLike }) => format === "text" && looksLike !== "text",
  );
  const table = [heard, reference].find(
    ({ format, hasColumns, looksLike }) =>
      hasColumns && format === "text" && (looksLike === "text" || looksLike === "kaldi"),
  );
  if (given.format === undefined && table)
    yield note(
      "format-doubt",
      `${table.file} is scored as plain text, all of it, but looks like a table`,
      "'field' and 'refField' choose a column; 'format' text drops this note",
      { file: table.file },
    );
  else if (
    given.format === undefined &&
    heard.format === "text" &&
    (looksOtherwise || startsAlikeInAnotherOrder(reference, heard))
  ) {
    const format = heard.looksLike === "text" ? "kaldi" : heard.looksLike;
    yield note(
      "format-doubt",
      `The lines of ${(looksOtherwise ?? heard).file} seem to have ids, which are scored as words`,
      `To match by id, give both files ids and pass 'format' ${format}; 'format' text drops this note`,
      { file: (looksOtherwise ?? heard).file },
    );
  }
  if (heard.format === "kaldi") {
    if (heard.looksLike === "trn" || heard.looksLike === "ctm")
      yield note(
        "format-doubt",
        `${heard.file} is read as Kaldi text, but looks like ${heard.looksLike}`,
        `If so, pass 'format' ${heard.looksLike}`,
        { file: heard.file },
      );
    else if (hasWordsForIds(heard))
      yield note(
        "format-doubt",
        `The first word of each line of ${heard.file} is taken for an id`,
        "If it is none, pass 'format' text",
        { file: heard.file },
      );
  }
  const hasNotation = ["trn", "ctm", "stm"].includes(reference.format);
  const lines = [...reference.utterances.values()];
  const isSegment = (items: Item[]): boolean =>
    isStmRow(["", ...allWords(items)]) &&
    allWords(items)
      .slice(4)
      .some((word) => !isScore(word));
  if (reference.format === "kaldi" && given.refFormat === undefined && lines.every(isSegment))
    yield note(
      "format-doubt",
      `${reference.file} is read as Kaldi text, but may be STM`,
      "'refFormat' stm or kaldi settles that",
      { file: reference.file },
    );
  if (!hasNotation && lines.some((words) => ["{", "/", "}"].every((mark) => words.includes(mark))))
    yield note(
      "transcript-doubt",
      `The braces in ${reference.file} are scored as words`,
      "Alternatives are read in trn, STM and CTM",
      { file: reference.file },
    );
  const opensPhrase = (word: string): boolean => word.startsWith("(") && !word.includes(")");
  if (hasNotation && lines.some((items) => allWords(items).some(opensPhrase)))
    yield note(
      "transcript-doubt",
      `${reference.file} has several words in one pair of parentheses`,
      "As in sclite, a word is optional only in a pair of its own",
      { file: reference.file },
    );
}

/** Ids need have no digits. Then it is their order that gives them away. */
function startsAlikeInAnotherOrder(reference: Transcripts, heard: Transcripts): boolean {
  const [said, own] = [reference, heard].map(({ utterances }) =>
    [...utterances.values()].flatMap((words) => words.slice(0, 1)),
  );
  const starts = new Set(said);
  const isSameSet =
    starts.size === said.length && new Set(own).size === said.length && own.every((word) => starts.has(word));
  return isSameSet && own.some((word, at) => word !== said[at]);
}

function hasWordsForIds({ utterances }: Transcripts): boolean {
  if (utterances.size < 2 || [...utterances.keys()].some(looksLikeId)) return false;
  return [...utterances.values()].some((items) => allWords(items).some((word) => utterances.has(word)));
}

export function* wordDoubts(utterances: ScoredUtterance[], heard: Transcripts): Generator<Diagnostic> {
  const hasPunctuation = (side: "reference" | "hypothesis"): boolean =>
    utterances.some(({ pairs }) => pairs.some((pair) => /[,.?!]$/.test(pair[side])));
  if (hasPunctuation("reference") && !hasPunctuation("hypothesis"))
    yield note(
      "transcript-doubt",
      "The reference has punctuation and the output has none",
      "'lang' normalizes both",
    );

  const census = new MarkCensus();
  for (const items of heard.utterances.values()) if (isPlain(items)) census.add(items);
  const { marker, doubt } = census.verdict();
  if (marker && !doubt)
    return yield note(
      "looks-segmented",
      `${heard.file} seems to have morphs`,
      `Join them first, with "morphlm join --marker ${marker} --format ${heard.format}"`,
      { file: heard.file },
    );

  const tag = utterances
    .filter(({ errors }) => errors > 0)
    .flatMap(({ pairs }) => pairs.filter(({ edit }) => edit !== "C"))
    .flatMap(({ reference, hypothesis }) => [reference, hypothesis])
    .find(hasScoringTag);
  if (tag)
    yield note("transcript-doubt", `Tags such as ${quote(tag)} count as words`, "'dropTags' leaves them out");
}
