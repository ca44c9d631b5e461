/** Measures what adapting does, on held-out text of the new domain and of the old. */
import { sum } from "../../src/base/math/arrays.js";
import { ABSENT } from "../../src/base/math/pair-index.js";
import type { Effect } from "../../src/evaluate/report/build-report.js";
import { logLikelihoodOf, tokenProbabilities } from "../../src/lm/model/mix-weights.js";
import { sampleText } from "../../src/lm/model/sample.js";
import type { TreeModel } from "../../src/lm/model/tree-model.js";
import { numberSentences, sentencesOf } from "../../src/lm/model/vocabulary.js";
import { lineLogProb, TextScorer } from "../../src/lm/scoring/text-scorer.js";
import { joinTokens } from "../../src/morphs/markers/join.js";
import { Tokenizer } from "../../src/morphs/tokenize/tokenizer.js";
import { bytesOfLines } from "../../src/system/io/lines.js";
import { splitAtSpaces } from "../../src/text/symbols.js";
import { heldOutText, type Job } from "../build/stages/job.js";
import { readDevText } from "../steps/dev-text.js";
import type { Adaptation } from "./adaptation.js";

const SAMPLED_TOKENS = 20_000;

/** Sentences as normalized words, which either segmenter can split. */
interface Text {
  source: string;
  sentences: string[][];
  before: number;
  after?: number;
}

/** Holds the texts, and what the old model makes of them, while that is turned into the new one. */
export class Comparison {
  private readonly texts = new Map<Effect["domain"], Text>();

  private constructor(
    private readonly before: Tokenizer,
    private readonly after: Tokenizer,
  ) {}

  /** `heldOut` is tokens of the new domain that were held out of it. */
  static async of(
    job: Job,
    { old, segmenter, oldTest }: Adaptation,
    tokenizer: Tokenizer,
    model: TreeModel,
    heldOut: string[][],
  ): Promise<Comparison> {
    const comparison = new Comparison(await Tokenizer.of(segmenter, old.marker), tokenizer);
    const add = (domain: Effect["domain"], source: string, sentences: string[][]): void => {
      if (sentences.some(({ length }) => length > 0))
        comparison.texts.set(domain, {
          source,
          sentences,
          before: bitsPerWord(model, comparison.before, sentences),
        });
    };
    const joined = (tokens: string[]): string[] =>
      joinTokens(tokens, tokenizer.marking).map(({ text }) => text);
    const read = async (path: string): Promise<string[][]> =>
      readDevText(await heldOutText(job, path), (line) =>
        splitAtSpaces(line).flatMap((word) => tokenizer.normalizer.tokensOf(word)),
      );
    const { test, dev } = job.settings;
    if (test !== undefined) add("new", "the test", await read(test));
    else add("new", dev === undefined ? "a held-out part" : "the dev text", heldOut.map(joined));
    if (oldTest !== undefined) add("old", "the old test", await read(oldTest));
    else
      add(
        "old",
        "text drawn from the old model, which always favours that",
        sentencesOf(sampleText(model, SAMPLED_TOKENS), model.units).map(joined),
      );
    return comparison;
  }

  /** The final model will have seen the held-out part, so a mix of `models` that have not stands in for it there. */
  foresee(models: TreeModel[], weights: number[]): void {
    const text = this.texts.get("new");
    if (!text) return;
    const tokens = text.sentences.map((words) => tokensOf(words, this.after));
    const columns = models.map((model) =>
      tokenProbabilities(model, numberSentences(tokens, model.units, ABSENT)),
    );
    text.after = -logLikelihoodOf(columns, weights) / Math.LN2 / text.sentences.flat().length;
  }

  effectsOf(model: TreeModel): Effect[] {
    return Array.from(this.texts, ([domain, { source, sentences, before, after }]) => ({
      domain,
      source: after === undefined ? source : `${source}, by a mix without it`,
      before,
      after: after ?? bitsPerWord(model, this.after, sentences),
    }));
  }
}

function tokensOf(words: string[], tokenizer: Tokenizer): string[] {
  return [...tokenizer.opening, ...words.flatMap((word) => tokenizer.tokensOf(word))];
}

function bitsPerWord(model: TreeModel, tokenizer: Tokenizer, sentences: string[][]): number {
  const filled = sentences.filter(({ length }) => length > 0);
  const lines = filled.map((words) => tokensOf(words, tokenizer).join(" "));
  const scored = new TextScorer(model).score(bytesOfLines(lines));
  return (-sum(lines.map((_, line) => lineLogProb(scored, line))) * Math.log2(10)) / filled.flat().length;
}
