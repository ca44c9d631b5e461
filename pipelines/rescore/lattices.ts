/** The body of `rescore` for lattices. */
import { Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError, quote, usageError } from "../../src/base/errors.js";
import { range, sum } from "../../src/base/math/arrays.js";
import { memoize } from "../../src/base/memoize.js";
import { isUnknownToken } from "../../src/morphs/markers/roles.js";
import type { Lattice } from "../../src/recognize/lattice/lattice.js";
import { bestWords, consensusWords, ctmLines, nbestLines } from "../../src/recognize/lattice/output.js";
import { bestPath } from "../../src/recognize/lattice/paths.js";
import type { LatticeInput } from "../../src/recognize/lattice/read.js";
import {
  indexed,
  type IndexedModel,
  type LatticeModels,
  LatticeSearch,
  type Utterance,
} from "../../src/recognize/lattice/search.js";
import { wordsOn } from "../../src/recognize/lattice/words.js";
import {
  noteWeightsAtEdge,
  tunedIfBetter,
  tuneWeights,
  type Weights,
} from "../../src/recognize/transcripts/rescore.js";
import { HYPOTHESIS_FORMATS } from "../../src/recognize/transcripts/write.js";
import { type Sink, writeLines } from "../../src/system/io/output.js";
import type { Input, Source } from "../../src/system/io/source.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { LATTICE_DEFAULTS } from "../settings/defaults.js";
import { hypothesisFormat } from "../steps/hypothesis-format.js";
import { beamFor, latticesIn, LatticeStyle } from "../steps/lattice-inputs.js";
import { type Judge, openJudge } from "../steps/nbest-judge.js";
import { loadLanguageModel, quickestModelInput } from "../steps/open-model.js";
import { openScoring, unknownUnitsRemedy } from "../steps/open-scoring.js";
import type { RescoreSettings, RescoreSummary } from "./settings.js";
import { LatticeStatistics } from "./statistics.js";

/** Lattices are pruned under one pair of weights, so tuning tries only those near it, and then prunes again. */
const TUNING_FACTORS = range(13).map((step) => 2 ** ((step - 6) / 6));
const MOST_ROUNDS = 4;

export async function rescoreLattices(
  lm: Source,
  inputs: LatticeInput[],
  output: Sink,
  settings: RescoreSettings,
  regions?: Sink,
): Promise<RescoreSummary> {
  const { consensus, ref } = settings;
  if (settings.format === "jsonl" || settings.listSize !== undefined)
    throw usageError(
      "unused-option",
      `${settings.listSize === undefined ? "'format' jsonl" : "'listSize'"} is for lists, and the input is lattices`,
      "Drop it",
    );
  const format = hypothesisFormat(
    output,
    { format: settings.format, nbest: settings.nbest },
    HYPOTHESIS_FORMATS,
  );
  if (format === "nbest" && consensus)
    throw usageError(
      "conflicting-options",
      "'consensus' gives one text, and no n-best list",
      "Drop it, or give 'format' kaldi or ctm",
    );
  if ((settings.lmWeight ?? 0) < 0)
    throw usageError(
      "invalid-option",
      "'lmWeight' is negative, and lattices are pruned on its scale",
      "Give 0 or more",
    );
  if (regions !== undefined && ref === undefined)
    throw usageError("missing-option", "'regions' compares with references", "Give them with 'ref'");
  const all = utterancesOf(inputs, await openModels(lm, settings), { ...settings, format });
  // Only tuning needs all lattices at once.
  const held: Utterance[] = [];
  if (ref !== undefined) for await (const utterance of all) held.push(utterance);
  const judge =
    ref === undefined ? undefined : await openJudge(ref, new Map(held.map(({ id }) => [id, id])), settings);
  const tuned = judge && (await tune(held, judge, settings));

  const meter = new Meter(settings, "rescoring", "lattices", judge && held.length);
  const [lines, findings] = [[] as string[], judge && new LatticeStatistics(judge)];
  let [utterances, changed, haveOwnWeights] = [0, 0, false];
  let shown: Weights | undefined;
  for await (const utterance of judge ? held : all) {
    const { id, search, before } = utterance;
    const weights = tuned ?? weightsFor(utterance, settings);
    shown ??= weights;
    haveOwnWeights ||=
      weights.lmWeight !== shown.lmWeight || weights.insertionPenalty !== shown.insertionPenalty;
    const rescored = search.rescored(weights);
    const timed = (consensus ? consensusWords : bestWords)(search, rescored, weights);
    const words = timed.map(({ text }) => text);
    if (format === "kaldi") lines.push([id, ...words].join(" "));
    else
      lines.push(
        ...(format === "ctm"
          ? ctmLines(rescored, timed)
          : nbestLines(search, rescored, weights, settings.nbest ?? LATTICE_DEFAULTS.nbest)),
      );
    utterances++;
    changed += +(words.join(" ") !== before.join(" "));
    findings?.add(utterance, rescored, words, weights);
    await meter.pause(1);
  }
  if (haveOwnWeights)
    settings.onNote?.(
      note(
        "settings-differ",
        "The lattices' weights differ, and the summary has the first one's",
        "To search all alike, give 'lmWeight' and 'insertionPenalty'",
      ),
    );
  await writeLines(output, lines, settings.signal);
  if (regions !== undefined) await writeLines(regions, findings!.regionLines, settings.signal);
  return { utterances, changed, ...shown!, ...findings?.summary(regions !== undefined) };
}

async function openModels(lm: Source, settings: RescoreSettings): Promise<LatticeModels> {
  const load = async (input: Input): Promise<IndexedModel> =>
    indexed(await loadLanguageModel(input, settings));
  // The marker is the lattices', and need not be the build's.
  const { lm: second, rule } = await openScoring(lm, { ...settings, marker: undefined });
  const { firstPass } = settings;
  return {
    second: await load(second),
    tokenizer: rule,
    first: firstPass === undefined ? undefined : await load(await quickestModelInput(firstPass, settings)),
  };
}

async function* utterancesOf(
  inputs: LatticeInput[],
  models: LatticeModels,
  settings: RescoreSettings,
): AsyncGenerator<Utterance> {
  const styles = new LatticeStyle(settings.marker);
  const meter = new Meter(settings, "reading lattices", "lattices");
  let [links, unknownLinks, isKaldi, hasLanguageScores] = [0, 0, false, false];
  for await (const lattice of latticesIn(inputs, settings)) {
    if (models.first) checkFirstPass(lattice, models.first);
    const choice = styles.of(lattice);
    const search = new LatticeSearch(
      lattice,
      choice,
      models,
      beamFor(lattice, settings.beam, LATTICE_DEFAULTS.beam),
    );
    const before = wordsOn(lattice, bestPath(lattice, lattice.guide), choice.style);
    const usual = {
      lmWeight: lattice.lmWeight || LATTICE_DEFAULTS.lmWeight,
      insertionPenalty: lattice.insertionPenalty ?? 0,
    };
    links += lattice.to.length;
    unknownLinks += search.unknownLinks;
    isKaldi ||= lattice.dialect === "kaldi";
    hasLanguageScores ||= lattice.language.some(Boolean);
    yield { id: lattice.id, search, before, usual };
    await meter.pause(+(settings.ref !== undefined));
  }
  if (unknownLinks > 0.05 * links)
    settings.onNote?.(
      note(
        "unknown-tokens",
        `The model lacks the tokens of ${unknownLinks} of ${links} links, and scores them all as <unk>, which may be far too kind`,
        unknownUnitsRemedy(models.tokenizer),
      ),
    );
  if (!hasLanguageScores && settings.ref !== undefined)
    settings.onNote?.(
      note(
        "scores-missing",
        'These lattices lack the first pass\'s language scores, so the rate "before" is too high',
        "Score the recognizer's own output for the true one",
      ),
    );
  if (isKaldi && settings.format === "ctm")
    settings.onNote?.(
      note(
        "format-doubt",
        "The times are right only if Kaldi's lattices are compact, and have been through lattice-align-words or lattice-align-words-lexicon",
        "Align them first if they have not",
      ),
    );
  if (isKaldi && !models.first)
    settings.onNote?.(
      note(
        "scores-missing",
        "Kaldi's graph costs are dropped whole",
        "To keep those of pronunciations and transitions, give the graph's model with 'firstPass'",
      ),
    );
}

/** Taking another model out than the graph's would leave wrong scores. */
function checkFirstPass({ dialect, tokens, place }: Lattice, first: IndexedModel): void {
  if (dialect !== "kaldi")
    throw usageError(
      "unused-option",
      "'firstPass' is for Kaldi's lattices, whose costs hold more than a language model",
      "Drop it",
    );
  const lacked = tokens.find((token) => first.unitOf(token) < 0 && !isUnknownToken(token));
  if (lacked !== undefined)
    throw inputError(
      "mismatched-inputs",
      `the model of 'firstPass' lacks ${quote(lacked)}, so it did not make this lattice`,
      "Give the graph's own model and 'words', and lattices that are not joined",
      place,
    );
}

function weightsFor({ usual }: Utterance, given: Partial<Weights>): Weights {
  return {
    lmWeight: given.lmWeight ?? usual.lmWeight,
    insertionPenalty: given.insertionPenalty ?? usual.insertionPenalty,
  };
}

async function tune(utterances: Utterance[], judge: Judge, settings: RescoreSettings): Promise<Weights> {
  const usual = weightsFor(utterances[0], settings);
  let weights = usual;
  if (settings.lmWeight !== undefined && settings.insertionPenalty !== undefined) return weights;
  let hasMoved = true;
  for (let round = 0; hasMoved && round < MOST_ROUNDS; round++) {
    const { lmWeight, insertionPenalty } = weights;
    const meter = new Meter(settings, "searching", "lattices", utterances.length);
    const counters: ((weights: Weights) => number)[] = [];
    for (const { id, search } of utterances) {
      const rescored = search.rescored(weights);
      const errorsOf = memoize((text) => judge(id, splitAtSpaces(text)).errors);
      counters.push((tried) =>
        errorsOf(search.wordsOn(rescored, bestPath(rescored, search.scoresOf(rescored, tried))).join(" ")),
      );
      await meter.pause(1);
    }
    const grid = TUNING_FACTORS.map((factor) => Number((factor * lmWeight).toPrecision(2)));
    weights = await tuneWeights((tried) => sum(counters.map((count) => count(tried))), settings, grid);
    hasMoved =
      Math.abs(Math.log2(weights.lmWeight / lmWeight)) > 0.6 ||
      Math.abs(weights.insertionPenalty - insertionPenalty) > 1.5 * lmWeight;
  }
  const errorsUnder = (tried: Weights): number[] =>
    utterances.map(({ id, search }) => {
      const words = bestWords(search, search.rescored(tried), tried).map(({ text }) => text);
      return judge(id, words).errors;
    });
  if (tunedIfBetter(weights, usual, errorsUnder, settings) === usual) return usual;
  if (hasMoved)
    settings.onNote?.(
      note(
        "tuning-doubt",
        "The weights did not settle",
        "Check that the model and the references suit these lattices",
      ),
    );
  else noteWeightsAtEdge(weights, settings, { lmWeight: Infinity });
  return weights;
}
