import type { CommonOptions, Control } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { sum } from "../../src/base/math/arrays.js";
import { canonicalUnit } from "../../src/lm/model/vocabulary.js";
import { joinTokens } from "../../src/morphs/markers/join.js";
import { isSilent, type Tags, withoutTag } from "../../src/morphs/markers/roles.js";
import { StyleChoice } from "../../src/morphs/markers/style-choice.js";
import { tagsOfFormat } from "../../src/recognize/transcripts/format-tags.js";
import { COST_FILE_NAMES } from "../../src/recognize/transcripts/kaldi-costs.js";
import type { Hypothesis } from "../../src/recognize/transcripts/nbest-lines.js";
import { type NbestList, readNbest } from "../../src/recognize/transcripts/nbest.js";
import {
  bestOf,
  blameFor,
  type Candidate,
  noteWeightsAtEdge,
  tuneWeights,
} from "../../src/recognize/transcripts/rescore.js";
import type { HYPOTHESIS_FORMATS } from "../../src/recognize/transcripts/write.js";
import { type Sink, writeLines } from "../../src/system/io/output.js";
import type { Source } from "../../src/system/io/source.js";
import { buildAt } from "../build/folder/layout.js";
import { RESCORING_WEIGHTS } from "../settings/defaults.js";
import type { LatticeOptions, MarkerOptions, Numeric, ScoringOptions } from "../settings/options.js";
import { parseOptions, pick } from "../settings/parse.js";
import { refuseLatticeOptions, sortInputs } from "../steps/lattice-inputs.js";
import { tagsOfBuild } from "../steps/model-tags.js";
import { openJudge } from "../steps/nbest-judge.js";
import { openScoring } from "../steps/open-scoring.js";
import { withFiles } from "../steps/validate-paths.js";
import { mapInTurns, scoreSentences } from "./nbest-scores.js";
import { FOR_LATTICES, RESCORE_SETTINGS, type RescoreSettings, type RescoreSummary } from "./settings.js";

export interface RescoreOptions extends CommonOptions, MarkerOptions, ScoringOptions, LatticeOptions {
  /** The weight of the language model's natural logarithm. Default: by the format of the input. */
  lmWeight?: Numeric;
  /** Taken from the score for each word, in natural logarithms. Default: 0. */
  insertionPenalty?: Numeric;
  /** A file of references with ids, to tune the weights that are not given. Default: none. */
  ref?: string;
  /** For Kaldi's lattices: the seconds from one frame to the next. Default: 0.01. */
  frameShift?: Numeric;
  /** For Kaldi's lattices: the graph's model, to take out of their costs. Default: none. */
  firstPass?: string;
  /** For lattices: that of the output. Default: `"nbest"` with `nbest`, else as the output's ending shows, or `"kaldi"`. */
  format?: (typeof HYPOTHESIS_FORMATS)[number];
  /** For lattices: how many distinct sentences to write. Default: 1, or 10 with the format `nbest`. */
  nbest?: Numeric;
  /** For lattices: picks each word by its posterior. Default: `false`. */
  consensus?: boolean;
  /** For lattices, with `ref`: where to write each stretch of errors. Default: nowhere. */
  regions?: Sink;
}

/**
 * The second pass: reranks n-best lists or searches lattices with another model, and writes the best words as Kaldi text.
 * An ARPA file scores the lists' own tokens. A build folder segments their words anew, so its units may differ.
 */
export async function rescore(
  lm: Source,
  nbest: Source | Source[],
  output: Sink,
  { regions, ...options }: RescoreOptions = {},
): Promise<RescoreSummary> {
  const settings = parseOptions(RESCORE_SETTINGS, options);
  let takesLists = true;
  const files = {
    reads: [lm, nbest].flat(),
    beside: COST_FILE_NAMES,
    takes: (path: string) => takesLists || /\.(slf|lat)\b/.test(path),
  };
  return withFiles({ ...files, writes: [output, regions] }, settings, async () => {
    const { inputs, areLattices } = await sortInputs(nbest, settings);
    takesLists = !areLattices || inputs[0].format !== "htk";
    if (areLattices)
      return (await import("./lattices.js")).rescoreLattices(lm, inputs, output, settings, regions);
    refuseLatticeOptions({ ...pick(settings, FOR_LATTICES), regions });
    // The marker is the lists', and need not be the build's.
    const scoring = await openScoring(lm, { ...settings, marker: undefined });
    const segmenter = scoring.rule;
    const lists = await readNbest(inputs, settings);
    noteMissingScores(lists, settings);
    const judge = settings.ref === undefined ? undefined : await openJudge(settings.ref, lists, settings);

    const all = [...lists.values()].flatMap(({ hypotheses, reference }) =>
      hypotheses.concat(reference ?? []),
    );
    const choice = chooseStyle(lists, settings);
    const { style } = choice;
    const modelTags = await tagsOfBuild(await buildAt(lm));
    const tagsOf = ({ format = "moses" }: Hypothesis): Tags => tagsOfFormat(format, modelTags);
    const wordsOf = (hypothesis: Hypothesis): string[] =>
      joinTokens(hypothesis.tokens, { style, tags: tagsOf(hypothesis) }).map(({ text }) => text);
    const sentences = await mapInTurns(all, settings, "segmenting", (hypothesis) =>
      segmenter
        ? segmenter.tokensOfLine(wordsOf(hypothesis).join(" "))
        : hypothesis.tokens
            .map((token) => withoutTag(token, style, tagsOf(hypothesis)))
            .filter((token) => !isSilent(token))
            .map(canonicalUnit),
    );
    const languageScores = await scoreSentences(scoring, sentences, settings);

    const ids = [...lists].flatMap(([id, { hypotheses, reference }]) =>
      hypotheses.concat(reference ?? []).map(() => id),
    );
    const candidates = new Map(
      await mapInTurns(all, settings, "comparing", (hypothesis, at): [Hypothesis, Candidate] => {
        const words = wordsOf(hypothesis);
        const { errors = 0, words: referenceWords = 0 } = judge?.(ids[at], words) ?? {};
        const base = hypothesis.acoustic ?? hypothesis.score ?? 0;
        return [
          hypothesis,
          { words, base, language: languageScores[at] + (hypothesis.graph ?? 0), errors, referenceWords },
        ];
      }),
    );
    const utterances = [...lists].map(([id, { hypotheses, reference }]) => {
      const own = hypotheses.map((hypothesis) => candidates.get(hypothesis)!);
      const isExplained = hypotheses.every(({ acoustic }) => acoustic !== undefined);
      const right = (reference?.acoustic === undefined ? [] : [candidates.get(reference)!]).concat(
        own.filter(({ errors }) => errors === 0),
      );
      return { id, candidates: own, right: isExplained ? right : [] };
    });
    const weights = judge
      ? await tuneWeights(
          (weights) => sum(utterances.map(({ candidates }) => bestOf(candidates, weights).errors)),
          settings,
        )
      : {
          lmWeight: settings.lmWeight ?? defaultWeight(lists),
          insertionPenalty: settings.insertionPenalty ?? 0,
        };
    if (judge) noteWeightsAtEdge(weights, settings);
    const results = utterances.map((utterance) => ({
      ...utterance,
      best: bestOf(utterance.candidates, weights),
    }));
    await writeLines(
      output,
      results.map(({ id, best }) => [id, ...best.words].join(" ")),
      settings.signal,
    );

    const changed = results.filter(
      ({ best, candidates }) => best.words.join(" ") !== candidates[0].words.join(" "),
    ).length;
    const summary = { utterances: results.length, changed, ...weights };
    if (!judge) return summary;
    const rate = (pick: (result: (typeof results)[number]) => Candidate): number => {
      const picked = results.map(pick);
      return (
        sum(picked.map(({ errors }) => errors)) /
        Math.max(sum(picked.map(({ referenceWords }) => referenceWords)), 1)
      );
    };
    const explained = results.filter(({ best, right }) => best.errors > 0 && right.length > 0);
    return {
      ...summary,
      werBefore: rate(({ candidates }) => candidates[0]),
      wer: rate(({ best }) => best),
      oracleWer: rate(({ candidates }) =>
        candidates.reduce((least, next) => (next.errors < least.errors ? next : least)),
      ),
      blame: Object.fromEntries(
        explained.map(({ id, best, right }) => [id, blameFor(best, bestOf(right, weights), weights)]),
      ),
    };
  });
}

function defaultWeight(lists: Map<string, NbestList>): number {
  return RESCORING_WEIGHTS[[...lists.values()].find(({ format }) => format)?.format ?? "moses"];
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

/** Lists of words are as usual here as lists of morphs, so a lack of marks gets no note. */
function chooseStyle(lists: Map<string, NbestList>, { marker, onNote }: RescoreSettings): StyleChoice {
  const choice = new StyleChoice(marker);
  for (const { hypotheses } of lists.values()) for (const { tokens } of hypotheses) choice.observe(tokens);
  choice.decide();
  const doubt = choice.marker && choice.note();
  if (doubt) onNote?.(doubt);
  return choice;
}
