/** The body of `rescore` for n-best lists. */
import type { Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { sum } from "../../src/base/math/arrays.js";
import { joinTokens } from "../../src/morphs/markers/join.js";
import { isSilent, type Tags, withoutTag } from "../../src/morphs/markers/roles.js";
import { StyleChoice } from "../../src/morphs/markers/style-choice.js";
import { tagsOfFormat } from "../../src/recognize/transcripts/format-tags.js";
import { type Hypothesis, isWritten } from "../../src/recognize/transcripts/nbest-lines.js";
import { type NbestList, readNbest } from "../../src/recognize/transcripts/nbest.js";
import {
  bestOf,
  blameFor,
  type Candidate,
  cautiousWeights,
  noteWeightsAtEdge,
  tunedIfBetter,
  tuneWeights,
  type Weights,
} from "../../src/recognize/transcripts/rescore.js";
import { type Sink, writeLines } from "../../src/system/io/output.js";
import type { Input, Source } from "../../src/system/io/source.js";
import { buildAt } from "../build/folder/layout.js";
import { RESCORING_WEIGHTS } from "../settings/defaults.js";
import { tagsOfBuild } from "../steps/model-tags.js";
import { openJudge } from "../steps/nbest-judge.js";
import { openScoring } from "../steps/open-scoring.js";
import { listWriter } from "./list-output.js";
import { mapInTurns, scoreSentences } from "./nbest-scores.js";
import type { RescoreSettings, RescoreSummary } from "./settings.js";

interface Judged extends Candidate {
  /** Against the reference, if there is one. */
  errors: number;
  /** How many words the reference has, with the alternatives that suit this hypothesis. */
  referenceWords: number;
}

interface Utterance {
  id: string;
  candidates: Judged[];
  /** Those that have the right words, if their acoustic scores are known. */
  right: Judged[];
}

export async function rescoreLists(
  lm: Source,
  inputs: Input[],
  output: Sink,
  settings: RescoreSettings,
): Promise<RescoreSummary> {
  const lists = await readNbest(inputs, settings);
  const linesOf = listWriter(lists, output, settings);
  noteMissingScores(lists, settings);
  noteCosts(lists, settings);
  const utterances = await scoreLists(lm, lists, settings);
  const usual = usualWeights(lists, utterances, settings);
  const weights = settings.ref === undefined ? usual : await tune(utterances, usual, settings);
  await writeLines(
    output,
    utterances.flatMap(({ id, candidates }) => linesOf(id, candidates, weights)),
    settings.signal,
  );

  const changed = utterances.filter(
    ({ candidates }) => bestOf(candidates, weights).words.join(" ") !== candidates[0].words.join(" "),
  ).length;
  const summary = { utterances: utterances.length, changed, ...weights };
  return settings.ref === undefined ? summary : { ...summary, ...errorRates(utterances, weights) };
}

async function scoreLists(
  lm: Source,
  lists: Map<string, NbestList>,
  settings: RescoreSettings,
): Promise<Utterance[]> {
  // The marker is the lists', and need not be the build's.
  const scoring = await openScoring(lm, { ...settings, marker: undefined });
  // Written text is compared as the build reads it, unless the call says otherwise.
  const profile = [...lists.values()].some(isWritten) ? scoring.rule?.normalizer.profile : undefined;
  const judge =
    settings.ref === undefined ? undefined : await openJudge(settings.ref, lists, settings, profile);
  const all = [...lists].flatMap(([id, { hypotheses, reference }]) =>
    hypotheses.concat(reference ?? []).map((hypothesis) => ({ id, hypothesis })),
  );
  const { style } = chooseStyle(lists, settings);
  const modelTags = await tagsOfBuild(await buildAt(lm));
  const tagsOf = ({ format = "moses" }: Hypothesis): Tags => tagsOfFormat(format, modelTags);
  const wordsOf = (hypothesis: Hypothesis): string[] =>
    isWritten(hypothesis) && settings.marker === undefined
      ? hypothesis.tokens
      : joinTokens(hypothesis.tokens, { style, tags: tagsOf(hypothesis) }).map(({ text }) => text);
  const ownTokensOf = (hypothesis: Hypothesis): string[] =>
    hypothesis.tokens
      .map((token) => withoutTag(token, style, tagsOf(hypothesis)))
      .filter((token) => !isSilent(token));
  const languageScores = await scoreSentences(
    scoring,
    all.map(({ hypothesis }) => (scoring.rule ? wordsOf : ownTokensOf)(hypothesis)),
    settings,
  );
  const judged = new Map(
    await mapInTurns(all, settings, "comparing", ({ id, hypothesis }, at): [Hypothesis, Judged] => {
      const words = wordsOf(hypothesis);
      const { errors = 0, words: referenceWords = 0 } = judge?.(id, words) ?? {};
      const base = hypothesis.acoustic ?? hypothesis.score ?? 0;
      const language = languageScores[at] + (hypothesis.graph ?? 0);
      return [hypothesis, { words, base, language, errors, referenceWords }];
    }),
  );
  return [...lists].map(([id, { hypotheses, reference }]) => {
    const candidates = hypotheses.map((hypothesis) => judged.get(hypothesis)!);
    const isExplained = hypotheses.every(({ acoustic }) => acoustic !== undefined);
    const right = (reference?.acoustic === undefined ? [] : [judged.get(reference)!]).concat(
      candidates.filter(({ errors }) => errors === 0),
    );
    return { id, candidates, right: isExplained ? right : [] };
  });
}

/** Those that are given, and else by the kind of the lists. */
function usualWeights(
  lists: Map<string, NbestList>,
  utterances: Utterance[],
  given: Partial<Weights>,
): Weights {
  const [first] = [...lists.values()].find(({ format }) => format)?.hypotheses ?? [];
  const { format = "moses", acoustic, language } = first ?? {};
  // A score is known to be free of a language model only if the list has that apart.
  const isAcoustic = acoustic !== undefined && language !== undefined;
  if (
    format === "jsonl" ||
    format === "tsv" ||
    (format === "moses" && !isAcoustic && given.lmWeight === undefined)
  )
    return cautiousWeights(
      utterances.map(({ candidates }) => candidates[0]),
      given,
    );
  return {
    lmWeight: given.lmWeight ?? RESCORING_WEIGHTS[format],
    insertionPenalty: given.insertionPenalty ?? 0,
  };
}

async function tune(utterances: Utterance[], usual: Weights, settings: RescoreSettings): Promise<Weights> {
  const errorsUnder = (weights: Weights): number[] =>
    utterances.map(({ candidates }) => bestOf(candidates, weights).errors);
  const tuned = await tuneWeights((weights) => sum(errorsUnder(weights)), settings);
  const chosen = tunedIfBetter(tuned, usual, errorsUnder, settings);
  if (chosen === tuned) noteWeightsAtEdge(tuned, settings);
  return chosen;
}

function errorRates(utterances: Utterance[], weights: Weights): Partial<RescoreSummary> {
  const rate = (pick: (candidates: Judged[]) => Judged): number => {
    const picked = utterances.map(({ candidates }) => pick(candidates));
    const words = sum(picked.map(({ referenceWords }) => referenceWords));
    return sum(picked.map(({ errors }) => errors)) / Math.max(words, 1);
  };
  const blamed = utterances.flatMap(({ id, candidates, right }) => {
    const best = bestOf(candidates, weights);
    return best.errors > 0 && right.length > 0 ? [[id, blameFor(best, bestOf(right, weights), weights)]] : [];
  });
  return {
    werBefore: rate(([first]) => first),
    wer: rate((candidates) => bestOf(candidates, weights)),
    oracleWer: rate((candidates) =>
      candidates.reduce((least, next) => (next.errors < least.errors ? next : least)),
    ),
    blame: Object.fromEntries(blamed),
  };
}

function noteMissingScores(lists: Map<string, NbestList>, { onNote }: Control): void {
  const lacksAcousticScores = ({ format, hypotheses: [first] }: NbestList): boolean =>
    first.acoustic === undefined && (format === "kaldi" || first.score === undefined);
  const lacking = [...lists.values()].filter(lacksAcousticScores).length;
  if (lacking === 0) return;
  onNote?.(
    note(
      "scores-missing",
      `${lacking} of ${lists.size} lists have no acoustic scores, so only language models rank them`,
      "Kaldi's go beside the list as acwt or ac_cost, and a Moses list has them as am= or in its total",
    ),
  );
}

/** A list has its best hypothesis first, so scores that are positive and only ever rise are likely costs. */
function noteCosts(lists: Map<string, NbestList>, { onNote }: Control): void {
  const columns = [...lists.values()]
    .filter(isWritten)
    .map(({ hypotheses }) => hypotheses.map(({ score }) => score!));
  const rises = (scores: number[]): boolean => scores.every((score, at) => score >= (scores[at - 1] ?? 0));
  if (columns.every(rises) && columns.some((scores) => scores.at(-1)! > scores[0]))
    onNote?.(
      note(
        "column-doubt",
        "The scores look like costs, but the highest is taken for the best",
        "If lower is better, negate them",
      ),
    );
}

/** Lists of words are as usual here as lists of morphs, so a lack of marks gets no note. */
function chooseStyle(lists: Map<string, NbestList>, { marker, onNote }: RescoreSettings): StyleChoice {
  const choice = new StyleChoice(marker);
  for (const { hypotheses } of lists.values())
    for (const hypothesis of hypotheses) if (!isWritten(hypothesis)) choice.observe(hypothesis.tokens);
  choice.decide();
  const doubt = choice.marker && choice.note();
  if (doubt) onNote?.(doubt);
  return choice;
}
