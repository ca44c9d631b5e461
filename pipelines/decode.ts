import { usageError } from "../src/base/errors.js";
import { withFrames } from "../src/recognize/ctc/npy.js";
import { linesOfDecoded } from "../src/recognize/ctc/output.js";
import { ParallelDecoder } from "../src/recognize/ctc/parallel.js";
import { DecodingStatistics } from "../src/recognize/ctc/statistics.js";
import { tuneDecoding } from "../src/recognize/ctc/tune.js";
import { isArrayFile, listUtterances } from "../src/recognize/ctc/utterances.js";
import type { Weights } from "../src/recognize/transcripts/rescore.js";
import { HYPOTHESIS_FORMATS } from "../src/recognize/transcripts/write.js";
import { inBatches, type Sink, writeOutput } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { planResources } from "../src/system/threads/resources.js";
import { DECODER_SETTINGS, type LoadDecoderOptions, searchSettings } from "./in-memory/decoder.js";
import { DECODING_DEFAULTS } from "./settings/defaults.js";
import { streamingSettings } from "./settings/groups.js";
import type { Numeric, ScoringOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { scoringSettings } from "./settings/scoring.js";
import { choice, path } from "./settings/values.js";
import { hypothesisFormat } from "./steps/hypothesis-format.js";
import { openJudge } from "./steps/nbest-judge.js";
import { openDecoder } from "./steps/open-decoder.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  ...DECODER_SETTINGS,
  ...scoringSettings,
  format: choice(HYPOTHESIS_FORMATS).optional(),
  ref: path.optional(),
  threads: streamingSettings.threads,
};
export interface DecodeOptions extends LoadDecoderOptions, ScoringOptions {
  /** That of the output. Default: `"nbest"` with `nbest`, else as the output's ending shows, or `"kaldi"`. */
  format?: (typeof HYPOTHESIS_FORMATS)[number];
  /** A file of references with ids, to tune the weights that are not given. Default: none. */
  ref?: string;
  /** How many cores to use. Default: all. */
  threads?: Numeric;
}

export interface DecodeSummary extends Weights {
  utterances: number;
  frames: number;
  words: number;
  /** With references only. */
  wer?: number;
}

/** A CTC model's output, as `.npy` files or folders of them, to words. `model` is a build folder or a model file. */
export async function decode(
  model: Source,
  logits: Source | Source[],
  output: Sink,
  options: DecodeOptions,
): Promise<DecodeSummary> {
  const settings = parseOptions(SETTINGS, options);
  if (typeof model === "string" && model.endsWith(".npy"))
    throw usageError(
      "wrong-kind",
      `${model} is no language model`,
      "Name a build folder or a model file first",
    );
  const format = hypothesisFormat(output, settings);
  if (format === "nbest") settings.nbest ??= DECODING_DEFAULTS.nbest;
  return withFiles(
    { reads: [model, logits].flat(), takes: isArrayFile, writes: output },
    settings,
    async () => {
      const utterances = await listUtterances([logits].flat(), settings);
      const [ids, inputs] = [[...utterances.keys()], [...utterances.values()]];
      if (inputs.length === 0)
        throw usageError("no-input", "no input was given", "Name .npy files, or a folder of them");
      const judge =
        settings.ref === undefined ? undefined : await openJudge(settings.ref, utterances, settings);
      const { width, count } = await withFrames(inputs[0], async (frames) => frames, settings.signal);
      const opened = await openDecoder(model, settings, { width, count, name: inputs[0].name });
      const { threads } = planResources(undefined, settings.threads);
      const decoder = new ParallelDecoder(opened.model, opened.planFor(width), inputs, threads, settings);

      try {
        const search = { ...searchSettings(settings), keepsAlternatives: format !== "kaldi" };
        const errorsWith = async (weights: Weights): Promise<number> => {
          const tally = new DecodingStatistics(ids, judge);
          for await (const decoded of decoder.decode(
            { ...search, ...weights, nbest: 1, keepsAlternatives: false },
            "tuning",
          ))
            tally.add(decoded);
          return tally.errors;
        };
        const { lmWeight, insertionPenalty } = judge
          ? await tuneDecoding(search, settings, errorsWith)
          : search;
        const tally = new DecodingStatistics(ids, judge);
        async function* lines(): AsyncGenerator<string> {
          for await (const decoded of decoder.decode({ ...search, lmWeight, insertionPenalty }, "decoding"))
            yield* inBatches(linesOfDecoded(tally.add(decoded), decoded, format, settings.frameShift));
        }
        await writeOutput(output, lines(), settings.signal);
        const { frames, words, errors, referenceWords } = tally;
        const doubt = tally.doubt();
        if (doubt) settings.onNote?.(doubt);
        return {
          utterances: ids.length,
          frames,
          words,
          lmWeight,
          insertionPenalty,
          ...(judge && { wer: errors / Math.max(referenceWords, 1) }),
        };
      } finally {
        await decoder.close();
      }
    },
  );
}
