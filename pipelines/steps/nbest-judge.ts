/** Counts the errors of hypotheses against their references, as `wer` does. */
import { note } from "../../src/base/diagnostics.js";
import { inputError, quote } from "../../src/base/errors.js";
import { alignWords } from "../../src/evaluate/metrics/align-words.js";
import { countErrors } from "../../src/evaluate/metrics/error-rates.js";
import { allWords } from "../../src/recognize/transcripts/notation.js";
import { matchNames } from "../../src/recognize/transcripts/pairing.js";
import { bareName } from "../../src/recognize/transcripts/record-ids.js";
import {
  apparentFormat,
  formatWithIds,
  signedFormat,
} from "../../src/recognize/transcripts/transcript-format.js";
import { parseTranscripts, readTranscriptFile } from "../../src/recognize/transcripts/transcripts.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import type { ScoringSettings } from "../settings/scoring.js";
import { costsFor, ScoringText } from "./scoring-text.js";

export interface Judge {
  (id: string, words: string[]): { words: number; errors: number };
  /** As it is compared, with the shortest of any alternatives. */
  referenceOf(id: string): string[];
  /** For each of `words`, whether it is right, or undefined if it is not compared. */
  verdictsOn(id: string, words: string[]): (boolean | undefined)[];
  /** Gives a text the case that references have. */
  fold(text: string): string;
}

/** `profile` is used if the settings name none. */
export async function openJudge(
  file: string,
  lists: Map<string, unknown>,
  settings: ScoringSettings,
  profile?: Profile,
): Promise<Judge> {
  const scoring = await ScoringText.of(settings, profile);
  const text = await readTranscriptFile(file, settings);
  const isNumbered = [...lists.keys()].every((id, at) => id === String(at));
  const hasNoNumbers = isNumbered && !text.lines.some((line) => /^0(\s|$)|\(0\)$/.test(line));
  const format =
    signedFormat(text, "reference") ??
    (hasNoNumbers ? apparentFormat(text.lines) : formatWithIds(text.lines, { ids: lists }));
  const references = await parseTranscripts(text, format, { ...settings, side: "reference" });
  const { found } = matchNames(lists, references.utterances, bareName);
  if (isNumbered && !found.has("0") && references.utterances.size === lists.size) {
    [...references.utterances.values()].forEach((truth, at) => found.set(String(at), truth));
    settings.onNote?.(
      note(
        "ids-differ",
        `The lists are numbered, so they are paired with ${file} in its order`,
        "Give both the same ids to be sure",
        { file },
      ),
    );
  }
  const costs = costsFor(references);
  const truths = new Map(
    [...lists.keys()].map((id) => {
      const truth = found.get(id);
      if (!truth)
        throw inputError(
          "unmatched-id",
          `there is no reference for ${quote(id)}`,
          "Give one for each utterance",
          { file },
        );
      return [id, scoring.utterance(truth, id, file)];
    }),
  );
  const judge = (id: string, words: string[]): ReturnType<Judge> =>
    countErrors(alignWords(truths.get(id)!, scoring.utterance(words, id), costs));
  if ([...truths.keys()].every((id) => judge(id, []).words === 0))
    throw inputError("empty-input", "the references of these utterances have no words", "Check 'ref'", {
      file,
    });
  const referenceOf = (id: string): string[] =>
    alignWords(truths.get(id)!, [], costs).flatMap(({ edit, reference }) => (edit === "D" ? reference! : []));
  const verdictsOn: Judge["verdictsOn"] = (id, words) => {
    const compared = words.map((word) => allWords(scoring.utterance([word], id)));
    const edits = alignWords(truths.get(id)!, compared.flat(), costs).filter(({ hypothesis }) => hypothesis);
    let at = 0;
    return compared.map(({ length }) =>
      length > 0 ? edits.slice(at, (at += length)).every(({ edit }) => edit === "C") : undefined,
    );
  };
  const hasPunctuation = (id: string): boolean =>
    allWords(truths.get(id)!).some((word) => /\p{L}[,.?!]$/u.test(word));
  if (
    settings.lang === undefined &&
    !profile &&
    !settings.verbatim &&
    [...truths.keys()].some(hasPunctuation)
  )
    settings.onNote?.(
      note(
        "transcript-doubt",
        `${file} has punctuation, which counts as part of its words`,
        "'lang' normalizes both sides",
        { file },
      ),
    );
  return Object.assign(judge, { referenceOf, verdictsOn, fold: scoring.fold });
}
