import { usageError } from "../src/io/errors.js";
import { type Sink, writeOutput } from "../src/io/output.js";
import { type Source, totalSize } from "../src/io/source.js";
import { sum } from "../src/math/arrays.js";
import { NO_HISTORY, Step } from "../src/ngram/model/language-model.js";
import { TreeModel } from "../src/ngram/model/tree-model.js";
import { START_ID, UNKNOWN_ID, sentenceOf, unitTableOf } from "../src/ngram/vocabulary.js";
import { planResources } from "../src/run/resources.js";
import { scoreInParallel } from "../src/scoring/parallel.js";
import type { AnyModel } from "../src/scoring/sharing.js";
import { withoutMarkup } from "../src/text/markup.js";
import { SENTENCE_END } from "../src/text/symbols.js";
import { markerSettings, readingSettings, streamingSettings } from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { toggle } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { loadLanguageModel } from "./steps/open-model.js";
import { openScoredText, openScoring } from "./steps/open-scoring.js";
import { passesOver } from "./steps/score-corpus.js";

const SETTINGS = { ...markerSettings, ...readingSettings, perToken: toggle, ...streamingSettings };
export type ScoreOptions = Options<typeof SETTINGS>;

/** The sums of the output's columns. */
export interface ScoreSummary {
  lines: number;
  logProb: number;
  /** With each line's `</s>`. */
  tokens: number;
  words: number;
  oov: number;
}

/** For each line, its log10 probability and its numbers of tokens, words and unknown tokens, parted by tabs. */
export async function score(
  model: Source,
  text: Source | Source[],
  output: Sink,
  options: ScoreOptions = {},
): Promise<ScoreSummary> {
  const settings = settle(SETTINGS, options);
  await claimFiles({ reads: [model, text].flat(), writes: output }, settings);
  const scoring = await openScoring(model, settings);
  const corpus = await openScoredText(scoring, text, { ...settings, lineForLine: true });
  const isDialogue = totalSize(corpus.inputs) === undefined;
  const total = { lines: 0, millionths: 0, tokens: 0, words: 0, oov: 0 };
  async function* rows(): AsyncGenerator<string> {
    for await (const { model, marker, blocks } of passesOver(scoring.lm, corpus, {
      ...settings,
      ...scoring,
      isDialogue,
    })) {
      const threads = threadsFor(model, settings);
      for await (const block of scoreInParallel(
        model,
        blocks,
        { marker, perToken: settings.perToken },
        threads,
      )) {
        for (const key of Object.keys(total) as (keyof typeof total)[]) total[key] += block[key];
        yield block.text;
      }
    }
  }
  await writeOutput(output, rows(), settings.signal);
  const { millionths, ...counts } = total;
  return { logProb: millionths / 1e6, ...counts };
}

/** As many as the memory beside the model can feed. Sharing a tree copies it. */
function threadsFor(model: AnyModel, { memory, threads }: { memory?: number; threads?: number }): number {
  const modelBytes =
    model instanceof TreeModel
      ? 2 * model.tree.size * TreeModel.BYTES_PER_NGRAM
      : sum(model.file.tables.map(({ byteLength }) => byteLength));
  return planResources(planResources(memory).memory - modelBytes, threads).threads;
}

/** Whether the line starts a sentence, and whether it ends one. Both are true by default. */
interface Edges {
  bos?: boolean;
  eos?: boolean;
}

/** A language model in memory, for one line at a time: raw text if it is a build folder's, and otherwise tokens. */
export interface LoadedModel {
  readonly order: number;
  /** The line's log10 probability. */
  score(line: string, edges?: Edges): number;
  /** `order` is that of the n-gram that gave the probability, or 0 for an unknown token. */
  scoreTokens(line: string, edges?: Edges): { token: string; logProb: number; order: number }[];
}

const LOAD_SETTINGS = { encoding: readingSettings.encoding };

export async function loadModel(
  source: Source,
  options: Options<typeof LOAD_SETTINGS> = {},
): Promise<LoadedModel> {
  const settings = settle(LOAD_SETTINGS, options);
  await claimFiles({ reads: source }, settings);
  const { lm, rule } = await openScoring(source, settings);
  const model = await loadLanguageModel(lm, settings);
  const table = unitTableOf(model.units);
  const textOf = rule?.normalizer.profile.stripsHtml ? withoutMarkup : String;
  const step = new Step();
  const scoreTokens: LoadedModel["scoreTokens"] = (line, { bos = true, eos = true } = {}) => {
    if (typeof line !== "string")
      throw usageError("the line to score is no string", "Join its tokens with spaces");
    const tokens = rule ? rule.tokensOfLine(textOf(line)) : sentenceOf(line);
    if (eos) tokens.push(SENTENCE_END);
    step.state = NO_HISTORY;
    if (bos) model.advance(NO_HISTORY, START_ID, step);
    return tokens.map((token) => {
      const unit = Math.max(table.findText(token), UNKNOWN_ID);
      model.advance(step.state, unit, step);
      return { token, logProb: step.logProb, order: unit === UNKNOWN_ID ? 0 : step.order };
    });
  };
  return {
    order: model.order,
    score: (line, edges) => scoreTokens(line, edges).reduce((total, { logProb }) => total + logProb, 0),
    scoreTokens,
  };
}
