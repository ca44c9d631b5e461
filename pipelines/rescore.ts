import { loadModel } from "../src/arpa/load.js";
import { type Hypothesis, readNbest } from "../src/hypotheses/nbest.js";
import {
  type Blame,
  type Candidate,
  type Weights,
  bestOf,
  blameFor,
  tuneWeights,
} from "../src/hypotheses/rescore.js";
import { readTranscripts } from "../src/hypotheses/transcripts.js";
import { inputError, quote, usageError } from "../src/io/errors.js";
import { type Sink, writeLines } from "../src/io/output.js";
import { type Source, isFolder } from "../src/io/source.js";
import { isSilent, joinTokens, withoutVariantNumber } from "../src/markers/join.js";
import { Marking, detectMarker } from "../src/markers/mark.js";
import { sum } from "../src/math/arrays.js";
import { editDistance } from "../src/math/edits.js";
import { Scorer } from "../src/ngram/model/backoff-model.js";
import { reserveNgrams } from "../src/ngram/model/perplexity.js";
import { canonicalUnit } from "../src/ngram/vocabulary.js";
import { SENTENCE_END } from "../src/text/symbols.js";
import { Tokenizer } from "../src/tokenize/tokenizer.js";
import { markerSettings, profileSettings } from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { anyNumber, path } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { modelInput } from "./steps/open-model.js";
import { openSegmenter } from "./steps/open-segmenter.js";
import { comparableWords } from "./steps/scoring-text.js";

const SETTINGS = {
  ...markerSettings,
  ...profileSettings,
  lmWeight: anyNumber.optional(),
  insertionPenalty: anyNumber.optional(),
  ref: path.optional(),
};
export type RescoreOptions = Options<typeof SETTINGS>;

export interface RescoreSummary extends Weights {
  utterances: number;
  /** How many got another hypothesis than in the first pass. */
  changed: number;
  // With references only.
  werBefore?: number;
  wer?: number;
  /** If the best hypothesis of each list had been picked. */
  oracleWer?: number;
  /** For each wrong utterance whose reference has scores. */
  blame?: Record<string, Blame>;
}

/**
 * The second pass: reranks n-best lists with another model, and writes the best words as Kaldi text.
 * An ARPA file scores the lists' own tokens. A build folder segments their words anew, so its units may differ.
 */
export async function rescore(
  lm: Source,
  nbest: Source | Source[],
  output: Sink,
  options: RescoreOptions = {},
): Promise<RescoreSummary> {
  const settings = settle(SETTINGS, options);
  if (settings.lmWeight === undefined && settings.ref === undefined) {
    throw usageError(
      "the weight of the model is not known",
      "Give --lm-weight, or references to tune it on with --ref",
    );
  }
  await claimFiles({ reads: [lm, nbest].flat(), writes: output }, settings);
  const input = await modelInput(lm);
  const lists = await readNbest(nbest, settings);
  const references = settings.ref === undefined ? undefined : await readTranscripts(settings.ref, "by id");
  const unmatched = references && [...lists.keys()].find((id) => !references.has(id));
  if (unmatched !== undefined)
    throw inputError(`there is no reference for ${quote(unmatched)}`, "Give one for each list", {
      file: settings.ref,
    });

  const all = [...lists.values()].flatMap(({ hypotheses, reference }) => hypotheses.concat(reference ?? []));
  const marking = new Marking(
    settings.marker ?? detectMarker([...new Set(all.flatMap(({ tokens }) => tokens))]) ?? "right",
  );
  const wordsOf = ({ tokens }: Hypothesis): string[] => joinTokens(tokens, marking).map(({ text }) => text);
  const build = (await isFolder(lm)) ? await openSegmenter(lm as string) : undefined;
  const segmenter = build && (await Tokenizer.of(build.model, build.marker));
  const sentences = all.map((hypothesis) =>
    segmenter
      ? segmenter.tokensOfLine(wordsOf(hypothesis).join(" "))
      : hypothesis.tokens
          .map(withoutVariantNumber)
          .filter((token) => !isSilent(token))
          .map(canonicalUnit),
  );
  const model = await loadModel(input, {
    ...settings,
    select: (empty) => (sentences.forEach((tokens) => reserveNgrams(empty, tokens)), true),
  });
  const scorer = new Scorer(model);
  let unknown = 0;
  const languageScores = new Map(
    sentences.map((tokens, at) => {
      scorer.startSentence();
      unknown += tokens.filter((token) => !model.knows(model.units.findText(token))).length;
      return [
        all[at],
        Math.LN10 * sum([...tokens, SENTENCE_END].map((token) => scorer.next(model.units.findText(token)))),
      ];
    }),
  );
  if (unknown > 0.05 * sum(sentences.map((tokens) => tokens.length))) {
    settings.onNote?.(
      `The model lacks ${unknown} tokens of the lists. If its units differ, give its build folder.`,
    );
  }

  const comparable = await comparableWords(settings);
  const utterances = [...lists].map(([id, { hypotheses, reference }]) => {
    const truth = comparable(references?.get(id) ?? []);
    const candidateOf = (hypothesis: Hypothesis): Candidate => ({
      words: wordsOf(hypothesis),
      base: hypothesis.acoustic ?? hypothesis.score ?? 0,
      language: languageScores.get(hypothesis)!,
      errors: editDistance(truth, comparable(wordsOf(hypothesis))),
    });
    const candidates = hypotheses.map(candidateOf);
    const isExplained = hypotheses.every(({ acoustic }) => acoustic !== undefined);
    const right = (reference?.acoustic === undefined ? [] : [candidateOf(reference)]).concat(
      candidates.filter(({ errors }) => errors === 0),
    );
    return { id, truth, candidates, right: isExplained ? right : [] };
  });
  const weights = references
    ? tuneWeights(
        utterances.map(({ candidates }) => candidates),
        settings,
      )
    : { lmWeight: settings.lmWeight!, insertionPenalty: settings.insertionPenalty ?? 0 };
  const results = utterances.map((utterance) => ({
    ...utterance,
    best: bestOf(utterance.candidates, weights),
  }));
  await writeLines(
    output,
    results.map(({ id, best }) => [id, ...best.words].join(" ")),
  );

  const changed = results.filter(
    ({ best, candidates }) => best.words.join(" ") !== candidates[0].words.join(" "),
  ).length;
  const summary = { utterances: results.length, changed, ...weights };
  if (!references) return summary;
  const rate = (errorsOf: (result: (typeof results)[number]) => number): number =>
    sum(results.map(errorsOf)) / sum(results.map(({ truth }) => truth.length));
  const explained = results.filter(({ best, right }) => best.errors > 0 && right.length > 0);
  return {
    ...summary,
    werBefore: rate(({ candidates }) => candidates[0].errors),
    wer: rate(({ best }) => best.errors),
    oracleWer: rate(({ candidates }) =>
      candidates.reduce((least, { errors }) => Math.min(least, errors), Infinity),
    ),
    blame: Object.fromEntries(
      explained.map(({ id, best, right }) => [id, blameFor(best, bestOf(right, weights), weights)]),
    ),
  };
}
