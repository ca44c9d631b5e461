import { openCorpus } from "../src/corpus/stream.js";
import {
  type Comparison,
  type ErrorRates,
  type ScoredUtterance,
  alignmentLines,
  compareSystems,
  errorRates,
  scoreUtterance,
} from "../src/evaluate/error-rates.js";
import { type GroupRates, type WordKnowledge, ratesByGroup } from "../src/evaluate/word-groups.js";
import { OUTPUT_FORMATS } from "../src/hypotheses/lines.js";
import { type Transcripts, readTranscripts } from "../src/hypotheses/transcripts.js";
import { inputError, quote } from "../src/io/errors.js";
import { linesOf } from "../src/io/lines.js";
import { type Sink, writeLines } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { commonestFirst, tally } from "../src/math/arrays.js";
import { readWordCounts } from "../src/segment/training/word-list.js";
import { splitAtSpaces } from "../src/text/symbols.js";
import { DEFAULT_VOCABULARY_SIZE, profileSettings, readingSettings } from "./settings/groups.js";
import { type Options, type Settings, settle } from "./settings/settle.js";
import { choice, path, whole } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { comparableWords } from "./steps/scoring-text.js";

const SETTINGS = {
  ...profileSettings,
  format: choice(OUTPUT_FORMATS).default("text"),
  encoding: readingSettings.encoding,
  vocab: path.optional(),
  train: path.optional(),
  vocabSize: whole(1).optional(),
};
export type WerOptions = Options<typeof SETTINGS> & {
  /** A second system's output, to compare with. */
  versus?: Source;
  /** Where to write the alignments. */
  alignments?: Sink;
};

export interface SystemScore extends ErrorRates {
  /** Utterances of the reference that the output lacks. Their words count as deleted. */
  missing: string[];
  /** Utterances of the output that the reference lacks. They are not scored. */
  extra: string[];
  groups?: GroupRates[];
  bands?: GroupRates[];
}

export interface WerSummary extends SystemScore {
  versus?: SystemScore & Comparison;
}

/** Word and letter error rates of a recognizer's joined output. */
export async function wer(
  reference: Source,
  hypothesis: Source,
  { versus, alignments, ...options }: WerOptions = {},
): Promise<WerSummary> {
  const settings = settle(SETTINGS, options);
  await claimFiles({ reads: [reference, hypothesis, versus], writes: alignments }, settings);
  const comparable = await comparableWords(settings);
  const references = await readTranscripts(
    reference,
    settings.format === "text" ? "text" : "by id",
    settings,
  );
  const knowledge = await readKnowledge(settings, comparable);

  const score = async (source: Source): Promise<[ScoredUtterance[], SystemScore]> => {
    const heard = await readTranscripts(source, settings.format, settings);
    const mismatch = matchIds(references, heard, settings, {
      file: typeof source === "string" ? source : undefined,
    });
    const utterances = [...references].map(([id, words]) =>
      scoreUtterance(id, comparable(words), comparable(heard.get(id) ?? [])),
    );
    const rates = errorRates(utterances);
    if (rates.words === 0)
      throw inputError("the reference has no words", "Check the order of the arguments, and --format");
    return [utterances, { ...rates, ...mismatch, ...(knowledge && ratesByGroup(utterances, knowledge)) }];
  };
  const [first, summary] = await score(hypothesis);
  const hasPunctuation = (side: "reference" | "hypothesis"): boolean =>
    first.some(({ pairs }) => pairs.some((pair) => /[,.?!]$/.test(pair[side])));
  if (hasPunctuation("reference") && !hasPunctuation("hypothesis")) {
    settings.onNote?.("The reference has punctuation and the output has none. --lang normalizes both.");
  }
  if (alignments !== undefined) await writeLines(alignments, alignmentLines(first));
  if (versus === undefined) return summary;
  const [second, other] = await score(versus);
  return { ...summary, versus: { ...other, ...compareSystems(first, second) } };
}

function matchIds(
  references: Transcripts,
  heard: Transcripts,
  { format, onNote }: Settings<typeof SETTINGS>,
  place: { file?: string },
): Pick<SystemScore, "missing" | "extra"> {
  const lacking = (from: Transcripts, other: Transcripts): string[] =>
    [...from.keys()].filter((id) => !other.has(id));
  const [missing, extra] = [lacking(references, heard), lacking(heard, references)];
  if (
    format === "text" &&
    (missing.some((id) => references.get(id)!.length) || extra.some((id) => heard.get(id)!.length))
  ) {
    throw inputError(
      `there are ${heard.size} lines for the reference's ${references.size}`,
      "Plain text is matched by line: give --format if the lines have ids",
      place,
    );
  }
  if (format === "text") return { missing: [], extra: [] };
  if (missing.length === references.size && extra.length) {
    throw inputError(
      `no id is in the reference, which has ${quote(missing[0] ?? "")} where this has ${quote(extra[0])}`,
      "Check --format",
      place,
    );
  }
  const list = (ids: string[]): string => `${ids.slice(0, 5).join(", ")} (${ids.length} in all)`;
  if (missing.length)
    onNote?.(`The output lacks these utterances, whose words count as deleted: ${list(missing)}.`);
  if (extra.length) onNote?.(`The reference lacks these utterances, which are not scored: ${list(extra)}.`);
  return { missing, extra };
}

async function readKnowledge(
  settings: Settings<typeof SETTINGS>,
  comparable: (words: string[]) => string[],
): Promise<WordKnowledge | undefined> {
  const { vocab, train, vocabSize } = settings;
  const listed =
    vocab === undefined ? undefined : [...new Set(comparable((await readWordCounts(vocab)).words))];
  if (train === undefined) return listed && { vocabulary: listed.slice(0, vocabSize) };
  const [raw, counts] = [new Map<string, number>(), new Map<string, number>()];
  for await (const block of (
    await openCorpus(train, undefined, { ...settings, format: undefined })
  ).blocks()) {
    for (const line of linesOf(block)) for (const word of splitAtSpaces(line)) tally(raw, word);
  }
  for (const [text, count] of raw) for (const word of comparable([text])) tally(counts, word, count);
  const seen = [...counts].sort(commonestFirst).map(([word]) => word);
  return {
    seen,
    vocabulary: listed?.slice(0, vocabSize) ?? seen.slice(0, vocabSize ?? DEFAULT_VOCABULARY_SIZE),
  };
}
