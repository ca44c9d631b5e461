import type { CommonOptions } from "../src/base/control.js";
import { sum } from "../src/base/math/arrays.js";
import { TreeModel } from "../src/lm/model/tree-model.js";
import { scoreInParallel } from "../src/lm/scoring/parallel.js";
import { RecordRows } from "../src/lm/scoring/rows.js";
import type { AnyModel } from "../src/lm/scoring/sharing.js";
import { type Sink, writeOutput } from "../src/system/io/output.js";
import { type Source, totalSize } from "../src/system/io/source.js";
import { planResources } from "../src/system/threads/resources.js";
import { markerSettings, readingSettings, streamingSettings } from "./settings/groups.js";
import type { MarkerOptions, ReadingOptions, StreamingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { toggle } from "./settings/values.js";
import { openScoredText, openScoring } from "./steps/open-scoring.js";
import { passesOver } from "./steps/score-corpus.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = { ...markerSettings, ...readingSettings, perToken: toggle, ...streamingSettings };
export interface ScoreOptions extends CommonOptions, MarkerOptions, ReadingOptions, StreamingOptions {
  /** Adds a column for each token, with the order that was hit and its probability. Default: `false`. */
  perToken?: boolean;
}

/** The sums of the output's columns. */
export interface ScoreSummary {
  lines: number;
  logProb: number;
  /** With each line's `</s>`. */
  tokens: number;
  words: number;
  oov: number;
}

/** For each line, its log10 probability and its numbers of tokens, words and unknown tokens, separated by tabs. */
export async function score(
  model: Source,
  text: Source | Source[],
  output: Sink,
  options: ScoreOptions = {},
): Promise<ScoreSummary> {
  const settings = parseOptions(SETTINGS, options);
  return withFiles({ reads: [model, text].flat(), writes: output }, settings, async () => {
    const scoring = await openScoring(model, settings);
    // As in training, a line break in a record ends a sentence. Only whole records can be dropped as repeats.
    const records = settings.splitSentences || settings.dedupe ? undefined : new RecordRows();
    const corpus = await openScoredText(scoring, text, {
      ...settings,
      lineForLine: !records,
      continuedLines: records?.continuedLines,
    });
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
          yield records ? records.merged(block) : block.text;
        }
      }
    }
    await writeOutput(output, rows(), settings.signal);
    const { millionths, ...counts } = total;
    return { logProb: millionths / 1e6, ...counts, lines: counts.lines - (records?.linesMerged ?? 0) };
  });
}

/** As many as the memory beside the model can feed. Sharing a tree copies it. */
function threadsFor(model: AnyModel, { memory, threads }: { memory?: number; threads?: number }): number {
  const modelBytes =
    model instanceof TreeModel
      ? 2 * model.tree.size * TreeModel.BYTES_PER_NGRAM
      : sum(model.file.tables.map(({ byteLength }) => byteLength));
  return planResources(planResources(memory).memory - modelBytes, threads).threads;
}
