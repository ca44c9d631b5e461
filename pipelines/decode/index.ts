import { Meter } from "../../src/base/control.js";
import { note } from "../../src/base/diagnostics.js";
import { inputError, usageError } from "../../src/base/errors.js";
import { inputOf, isArrayFile, listArrays, type StoredArray } from "../../src/recognize/ctc/arrays.js";
import { ParallelDecoder } from "../../src/recognize/ctc/parallel.js";
import type { Decoded, DecodeSettings } from "../../src/recognize/ctc/recognition.js";
import { DecodingStatistics } from "../../src/recognize/ctc/statistics.js";
import type { Weights } from "../../src/recognize/transcripts/rescore.js";
import { refuseSecondRecording } from "../../src/recognize/transcripts/timed-text.js";
import { DECODED_FORMATS, type DecodedFormat, isSubtitles } from "../../src/recognize/transcripts/write.js";
import { inBatches, type Sink, writeOutput } from "../../src/system/io/output.js";
import type { Source } from "../../src/system/io/source.js";
import { planResources } from "../../src/system/threads/resources.js";
import type { LoadDecoderOptions } from "../in-memory/decoder-types.js";
import { DECODER_SETTINGS } from "../in-memory/decoding.js";
import { DECODING_DEFAULTS } from "../settings/defaults.js";
import { streamingSettings } from "../settings/groups.js";
import type { Numeric, ScoringOptions } from "../settings/options.js";
import { parseOptions } from "../settings/parse.js";
import { scoringSettings } from "../settings/scoring.js";
import { choice, path, toggle } from "../settings/values.js";
import { formatOfEnding, hypothesisFormat } from "../steps/hypothesis-format.js";
import { openJudge } from "../steps/nbest-judge.js";
import { openDecoder } from "../steps/open-decoder.js";
import { withFiles } from "../steps/validate-paths.js";
import { DecodedWriter } from "./output.js";
import { tuneOnReferences } from "./tune.js";

const SETTINGS = {
  ...DECODER_SETTINGS,
  ...scoringSettings,
  format: choice(DECODED_FORMATS).optional(),
  written: toggle,
  digits: toggle.default(true),
  ref: path.optional(),
  lengths: path.optional(),
  threads: streamingSettings.threads,
};
/** A file named `.json` has always got Kaldi text. */
const FORMATS_BY_ENDING = DECODED_FORMATS.filter((name) => !name.startsWith("json"));

export interface DecodeOptions extends LoadDecoderOptions, ScoringOptions {
  /** That of the output. Default: `"nbest"` with `nbest`, else as the output's ending shows, or `"kaldi"`. */
  format?: DecodedFormat;
  /** Gives the words capitals, punctuation and digits, as `restore` does. Default: `false`. */
  written?: boolean;
  /** With `written`: writes numbers in digits where the corpus would. Default: `true`. */
  digits?: boolean;
  /** A file of references with ids, to tune the weights, the beam and the confidences that are not given. Default: none. */
  ref?: string;
  /** For a padded batch, an `.npy` file of how many frames each utterance has. Default: none. */
  lengths?: string;
  /** How many cores to use. Default: all. */
  threads?: Numeric;
}

export interface DecodeSummary extends Weights {
  utterances: number;
  frames: number;
  words: number;
  beam: number;
  /** These three come with references only. */
  wer?: number;
  confidenceTemperature?: number;
  confidenceBias?: number;
}

/** A CTC model's output, as `.npy` or `.npz` files or folders of them, to words. `model` is a build folder or a model file. */
export async function decode(
  model: Source,
  logits: Source | Source[],
  output: Sink,
  options: DecodeOptions,
): Promise<DecodeSummary> {
  const settings = parseOptions(SETTINGS, options);
  if (typeof model === "string" && isArrayFile(model))
    throw usageError(
      "wrong-kind",
      `${model} is no language model`,
      "Name a build folder or a model file first",
    );
  const format = hypothesisFormat(output, settings, FORMATS_BY_ENDING);
  if (settings.written && format === "nbest")
    throw usageError(
      "conflicting-options",
      "'written' is for the best text, not for a list",
      "Drop one of them",
    );
  if (!settings.digits && !settings.written)
    throw usageError("missing-option", "numbers stay words anyway without 'written'", "Give that too");
  if (format === "kaldi" && !settings.format && formatOfEnding(output, ["json", "jsonl"]))
    settings.onNote?.(
      note("default-used", `${output as string} gets Kaldi text`, "For JSON, give 'format' json or jsonl"),
    );
  if (format === "nbest") settings.nbest ??= DECODING_DEFAULTS.nbest;
  return withFiles(
    { reads: [model, logits].flat(), takes: isArrayFile, writes: output },
    settings,
    async () => {
      const arrays = await listArrays([logits].flat(), settings);
      const ids = arrays.flatMap((array) => array.ids);
      if (isSubtitles(format) && ids.length > 1) refuseSecondRecording(ids[0], ids[1]);
      const judge =
        settings.ref === undefined
          ? undefined
          : await openJudge(settings.ref, new Map(ids.map((id) => [id, id])), settings);
      const decoding = await openDecoder(model, settings, commonShape(arrays));
      const restorer = settings.written
        ? await (await import("../steps/open-restorer.js")).openRestorer(model, settings, decoding.terms)
        : undefined;
      const call = decoding.call(arrays[0].shape[2]);
      if (
        format !== "nbest" &&
        (format !== "kaldi" || restorer) &&
        call.plan.hasPieces &&
        settings.frameShift === undefined
      )
        settings.onNote?.(
          note(
            "default-used",
            `The times are for frames of ${call.words.frameShift} s, but most models of pieces have frames of 0.04 or 0.08 s`,
            "Give 'frameShift'",
          ),
        );
      const threads = Math.min(planResources(undefined, settings.threads).threads, ids.length);
      const decoder = new ParallelDecoder(decoding.opened.model, call.plan, threads);
      async function* pass(changes: Partial<DecodeSettings>, stage: string): AsyncGenerator<Decoded> {
        const meter = new Meter(settings, stage, "utterances", ids.length);
        for await (const decoded of decoder.decode(
          arrays,
          { ...call.search, ...changes },
          call.boosts,
          settings.signal,
        )) {
          meter.add(1);
          yield decoded;
        }
      }

      try {
        const { lmWeight, insertionPenalty, beam } = call.search;
        const untuned = { lmWeight, insertionPenalty, beam };
        const { tuned, calibration, results } = judge
          ? await tuneOnReferences(pass, ids, judge, { ...untuned, ...call.words }, settings)
          : {
              tuned: untuned,
              calibration: undefined,
              results: pass({ keepsAlternatives: format !== "kaldi" }, "decoding"),
            };
        const tally = new DecodingStatistics(ids, judge);
        const writer = new DecodedWriter(format, { ...call.words, ...calibration }, restorer);
        async function* lines(): AsyncGenerator<string> {
          for await (const decoded of results) yield* inBatches(writer.add(tally.add(decoded), decoded));
          yield* inBatches(writer.finish());
        }
        await writeOutput(output, lines(), settings.signal);
        const { frames, words, errors, referenceWords } = tally;
        const doubt = tally.doubt(call.boosts.length > 0);
        if (doubt) settings.onNote?.(doubt);
        return {
          utterances: ids.length,
          frames,
          words,
          ...tuned,
          ...(judge && { wer: errors / Math.max(referenceWords, 1), ...calibration }),
        };
      } finally {
        await decoder.close();
      }
    },
  );
}

/** That of the first array, whose width the others must have. */
function commonShape(arrays: StoredArray[]): { name: string; count: number; width: number } {
  const [, count, width] = arrays[0].shape;
  const odd = arrays.find(({ shape }) => shape[2] !== width);
  if (!odd) return { name: inputOf(arrays[0]).name, count, width };
  throw inputError(
    "mismatched-inputs",
    `a frame has ${odd.shape[2]} labels, and those of the first array ${width}`,
    "Give the output of one model",
    { file: inputOf(odd).name },
  );
}
