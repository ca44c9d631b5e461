import { type CommonOptions, Meter } from "../../src/base/control.js";
import { inputError, quote } from "../../src/base/errors.js";
import { commonestFirst, tally } from "../../src/base/math/arrays.js";
import { alignWords, type Costs } from "../../src/evaluate/metrics/align-words.js";
import { type CompoundErrors, forgiveCompounds } from "../../src/evaluate/metrics/compounds.js";
import {
  alignmentLines,
  compareSystems,
  type Comparison,
  type ErrorRates,
  errorRates,
  type ScoredUtterance,
  scoreUtterance,
} from "../../src/evaluate/metrics/error-rates.js";
import {
  commonestConfusions,
  type Confusion,
  type ScoredTerm,
  type TermRates,
  termRates,
} from "../../src/evaluate/metrics/mistakes.js";
import { TranslationScorer, type TranslationScores } from "../../src/evaluate/metrics/translation.js";
import { type GroupRates, ratesByGroup, type WordKnowledge } from "../../src/evaluate/metrics/word-groups.js";
import { type WrittenRates, WrittenScorer } from "../../src/evaluate/metrics/written-form.js";
import { readTerms } from "../../src/lm/prefix/terms-file.js";
import { readWordCounts } from "../../src/morphs/segmenters/training/word-list.js";
import { COST_FILE_NAMES } from "../../src/recognize/transcripts/kaldi-costs.js";
import { allWords, isPlain, type Item } from "../../src/recognize/transcripts/notation.js";
import { type Pairing, pairUtterances } from "../../src/recognize/transcripts/pairing.js";
import { REFERENCE_FORMATS, SCORED_FORMATS } from "../../src/recognize/transcripts/transcript-format.js";
import { readTranscriptFile, type Transcripts } from "../../src/recognize/transcripts/transcripts.js";
import { linesOf } from "../../src/system/io/lines.js";
import { type Sink, writeLines } from "../../src/system/io/output.js";
import type { Source } from "../../src/system/io/source.js";
import { openCorpus } from "../../src/text/corpus/stream.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { DEFAULT_CONFUSIONS, DEFAULT_VOCABULARY_SIZE } from "../settings/defaults.js";
import { readingSettings } from "../settings/groups.js";
import type { Numeric, ScoringOptions } from "../settings/options.js";
import { parseOptions, type Settings } from "../settings/parse.js";
import { scoringSettings } from "../settings/scoring.js";
import { choice, path, toggle, whole } from "../settings/values.js";
import { costsFor, ScoringText } from "../steps/scoring-text.js";
import { withFiles } from "../steps/validate-paths.js";
import { formatDoubts, wordDoubts } from "./doubts.js";
import { readOutput, readSides } from "./sides.js";

const SETTINGS = {
  ...scoringSettings,
  format: choice(SCORED_FORMATS).optional(),
  field: readingSettings.field,
  refField: readingSettings.field,
  refFormat: choice(REFERENCE_FORMATS).optional(),
  spaces: toggle.default(true),
  scliteCosts: toggle,
  bleu: toggle,
  confusions: whole(0).default(DEFAULT_CONFUSIONS),
  forgiveCompounds: toggle,
  terms: path.optional(),
  written: toggle,
  vocab: path.optional(),
  train: path.optional(),
  vocabSize: whole(1).optional(),
};
export interface WerOptions extends CommonOptions, ScoringOptions {
  /** That of the recognizer's output. Default: `"text"`, unless it is surely a manifest, a table or subtitles. */
  format?: (typeof SCORED_FORMATS)[number];
  /** The key, or the column's name or number, of the output's text. Default: `pred_text`, or a usual name such as `text`. */
  field?: string | number;
  /** The same for the reference. Default: a usual name such as `text`. */
  refField?: string | number;
  /** That of the reference. Default: as its lines show. */
  refFormat?: (typeof REFERENCE_FORMATS)[number];
  /** Counts the spaces between words in the letter error rate. Default: `true`. */
  spaces?: boolean;
  /** Aligns as sclite does. Default: only for STM, alternatives and optional words. */
  scliteCosts?: boolean;
  /** Also gives corpus BLEU and chrF, as sacreBLEU does. Default: `false`. */
  bleu?: boolean;
  /** How many of the commonest errors to list. Default: 5. */
  confusions?: Numeric;
  /** Counts a compound as right if it was only split, and words if they were only joined. Default: `false`. */
  forgiveCompounds?: boolean;
  /** A file of terms as for `boost`, to count how many were found. Default: none. */
  terms?: string;
  /** Also gives the rates for capitals and punctuation. Default: `false`. */
  written?: boolean;
  /** A word model's word list, for the rates in and out of it. Default: none. */
  vocab?: string;
  /** The training text, for the rates of unseen words and by frequency. Default: none. */
  train?: string;
  /** How many words are in the vocabulary. Default: the whole list, or 60,000 of the text. */
  vocabSize?: Numeric;
  /** A second system's output, to compare with. Default: none. */
  versus?: Source;
  /** Where to write the alignments. Default: nowhere. */
  alignments?: Sink;
}

export interface SystemScore
  extends ErrorRates, Pick<Pairing, "missing" | "extra">, Partial<TranslationScores> {
  /** What the alignment minimized. */
  costs: Costs;
  groups?: GroupRates[];
  bands?: GroupRates[];
  confusions: Confusion[];
  compounds: CompoundErrors;
  terms?: TermRates;
  written?: WrittenRates;
}

export interface WerSummary extends SystemScore {
  versus?: SystemScore & Comparison;
}

const WORDS_BETWEEN_PAUSES = 2000;

/** Word and letter error rates of a recognizer's joined output. */
export async function wer(
  reference: Source,
  hypothesis: Source,
  { versus, alignments, ...options }: WerOptions = {},
): Promise<WerSummary> {
  const settings = parseOptions(SETTINGS, options);

  const files = { reads: [reference, hypothesis, versus], beside: COST_FILE_NAMES, writes: alignments };
  return withFiles(files, settings, async () => {
    const scoring = await ScoringText.of(settings);
    const referenceFile = await readTranscriptFile(reference, settings);
    const noWords = (): Error =>
      inputError(
        "empty-input",
        "the reference has no words",
        "Check the order of the arguments, and 'format'",
        {
          file: referenceFile.name,
        },
      );
    if (!referenceFile.lines.some(Boolean)) throw noWords();
    const knowledge = await readKnowledge(settings, scoring);
    const terms =
      settings.terms === undefined ? undefined : await readScoredTerms(settings.terms, settings, scoring);
    const [references, heard] = await readSides(referenceFile, hypothesis, settings);

    const score = async (output: Transcripts): Promise<[ScoredUtterance[], SystemScore]> => {
      for (const doubt of formatDoubts(references, output, settings)) settings.onNote?.(doubt);
      const { pairs, missing, extra } = pairUtterances(references, output, settings);
      const costs = settings.scliteCosts ? "sclite" : costsFor(references);
      const meter = new Meter(settings, "scoring", "utterances", pairs.length);
      const utterances: ScoredUtterance[] = [];
      const translation = settings.bleu ? new TranslationScorer() : undefined;
      const written = settings.written ? new WrittenScorer() : undefined;
      const compounds = { split: 0, joined: 0 };
      let unpaused = 0;
      for (const { id, reference, hypothesis } of pairs) {
        const right = scoring.utterance(reference, id, references.file);
        const given = scoring.utterance(hypothesis, id, output.file);
        const aligned = alignWords(right, given, costs);
        const forgiven = forgiveCompounds(aligned, costs, compounds);
        written?.add(
          plainWords(reference, id, references.file, "written"),
          plainWords(hypothesis, id, output.file, "written"),
        );
        const isAsWritten = settings.lang === undefined;
        translation?.add(
          plainWords(isAsWritten ? reference : right, id, references.file, "bleu").join(" "),
          plainWords(isAsWritten ? hypothesis : given, id, output.file, "bleu").join(" "),
        );
        unpaused += aligned.length + 1;
        if (unpaused >= WORDS_BETWEEN_PAUSES) {
          unpaused = 0;
          await meter.pause(0);
        }
        utterances.push(scoreUtterance(id, settings.forgiveCompounds ? forgiven : aligned, settings.spaces));
        meter.add(1);
      }
      const rates = errorRates(utterances);
      if (rates.words === 0) throw noWords();
      for (const doubt of wordDoubts(utterances, output)) settings.onNote?.(doubt);
      const groups = knowledge && ratesByGroup(utterances, knowledge, settings.spaces);
      const mistakes = {
        confusions: commonestConfusions(utterances, settings.confusions),
        compounds,
        ...(terms && { terms: termRates(utterances, terms) }),
        ...(written && { written: written.rates }),
      };
      return [
        utterances,
        { ...rates, ...translation?.scores, costs, missing, extra, ...groups, ...mistakes },
      ];
    };
    const [first, summary] = await score(heard);
    if (alignments !== undefined) await writeLines(alignments, alignmentLines(first), settings.signal);
    if (versus === undefined) return summary;
    const [second, other] = await score(await readOutput(versus, settings, references));
    return { ...summary, versus: { ...other, ...compareSystems(first, second) } };
  });
}

function plainWords(items: Item[], id: string, file: string, option: "bleu" | "written"): string[] {
  if (isPlain(items)) return items;
  throw inputError(
    "unsupported",
    `the utterance ${quote(id)} has alternatives or optional words, which ${option === "bleu" ? "BLEU" : "'written'"} cannot score`,
    "Give it as plain or Kaldi text",
    { file },
  );
}

async function readScoredTerms(
  file: string,
  settings: Settings<typeof SETTINGS>,
  scoring: ScoringText,
): Promise<ScoredTerm[]> {
  return (await readTerms(file, settings)).map(({ text }) => ({
    words: allWords(scoring.utterance(splitAtSpaces(text.replace(/\*+$/, "")), text, file)),
    isStem: text.endsWith("*"),
  }));
}

async function readKnowledge(
  settings: Settings<typeof SETTINGS>,
  scoring: ScoringText,
): Promise<WordKnowledge | undefined> {
  const { vocab, train, vocabSize } = settings;
  const listed =
    vocab === undefined
      ? undefined
      : [...new Set((await readWordCounts(vocab, settings)).words.flatMap((word) => scoring.wordsOf(word)))];
  if (train === undefined) return listed && { vocabulary: listed.slice(0, vocabSize) };
  const [raw, counts] = [new Map<string, number>(), new Map<string, number>()];
  for await (const block of (
    await openCorpus(train, undefined, { ...settings, format: undefined })
  ).blocks()) {
    for (const line of linesOf(block)) for (const word of splitAtSpaces(line)) tally(raw, word);
  }
  const meter = new Meter(settings, "normalizing", "words", raw.size);
  let done = 0;
  for (const [text, count] of raw) {
    for (const word of scoring.wordsOf(text)) tally(counts, word, count);
    if (++done % WORDS_BETWEEN_PAUSES === 0) await meter.pause(WORDS_BETWEEN_PAUSES);
  }
  const seen = [...counts].sort(commonestFirst).map(([word]) => word);
  return {
    seen,
    vocabulary: listed?.slice(0, vocabSize) ?? seen.slice(0, vocabSize ?? DEFAULT_VOCABULARY_SIZE),
  };
}
