import { z } from "zod";
import type { CommonOptions } from "../src/base/control.js";
import { usageError } from "../src/base/errors.js";
import { Tokenizer } from "../src/morphs/tokenize/tokenizer.js";
import { bytesOfLines, linesOf } from "../src/system/io/lines.js";
import { type Sink, writeOutput } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { type CorpusOptions, openCorpus } from "../src/text/corpus/stream.js";
import { emptyChangeHistogram } from "../src/text/normalize/normalize.js";
import { splitAtSpaces } from "../src/text/symbols.js";
import { type LoadSegmenterOptions, type LoadedSegmenter, segmenterInMemory } from "./in-memory/segmenter.js";
import { markerSettings, readingSettings, streamingSettings, trainingSettings } from "./settings/groups.js";
import type { MarkerOptions, Numeric, ReadingOptions, StreamingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { between, positive, toggle, whole } from "./settings/values.js";
import { openSegmenter } from "./steps/open-segmenter.js";
import { type TextSummary, rewriteText, summarizeText } from "./steps/rewrite-text.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  ...markerSettings,
  ...readingSettings,
  ids: z.boolean().default(true),
  tags: toggle,
  labels: toggle,
  terms: toggle,
  smoothing: positive.optional(),
  nbest: whole(1, 1000).optional(),
  sample: between(0.001, 100).optional(),
  seed: trainingSettings.seed,
  ...streamingSettings,
};
export interface SegmentOptions extends CommonOptions, MarkerOptions, ReadingOptions, StreamingOptions {
  /** Keeps the utterance ids of the format `kaldi`. Default: `true`. */
  ids?: boolean;
  /** Writes each morph with its category or base form. Default: `false`. */
  tags?: boolean;
  /** Writes what each morph stands for, as in `talo_N +INE`. Default: `false`. */
  labels?: boolean;
  /** Writes terms for a search index. Default: `false`. */
  terms?: boolean;
  /** The count of an unseen morph, which lets new names stay whole. Default: none. */
  smoothing?: Numeric;
  /** Writes this many of the likeliest splits of each word, with their probabilities. Default: tokens. */
  nbest?: Numeric;
  /** Draws each split by its probability to this power. Default: the likeliest split. */
  sample?: Numeric;
  /** For `sample`. Default: 1. */
  seed?: Numeric;
}

/** Raw text to marked morph tokens, one line for each line. `model` is a segmenter file or a build folder. */
export async function segment(
  model: string,
  text: Source | Source[],
  output: Sink,
  options: SegmentOptions = {},
): Promise<TextSummary> {
  const settings = parseOptions(SETTINGS, options);
  const { tags, smoothing, nbest, sample, seed } = settings;
  if (sample !== undefined && (tags || smoothing || nbest))
    throw usageError(
      "conflicting-options",
      "'sample' goes with none of 'tags', 'smoothing' and 'nbest'",
      "Give one of them",
    );
  if (sample === undefined && options.seed !== undefined)
    throw usageError("unused-option", "'seed' is for 'sample'", "Give both, or drop it");
  const asked = (["labels", "terms", "tags", "nbest", "sample", "marker"] as const).filter(
    (key) => settings[key],
  );
  const writes = asked[0] === "labels" || asked[0] === "terms" ? asked[0] : undefined;
  if (writes && asked.length > 1)
    throw usageError("conflicting-options", `'${writes}' does not go with '${asked[1]}'`, "Give one of them");
  return withFiles({ reads: [model, text].flat(), writes: output }, settings, async () => {
    const opened = await openSegmenter(model, settings.encoding);
    const spec = {
      model: opened.model,
      marker: writes ? ("w" as const) : (settings.marker ?? opened.marker),
      writes,
      decoding: {
        tags,
        smoothing,
        ranks: nbest !== undefined,
        sampling: sample === undefined ? undefined : { alpha: sample, seed },
      },
    };
    if (nbest !== undefined)
      return writeRankedSplits(await Tokenizer.of(spec.model, spec.marker, spec.decoding), text, output, {
        ...settings,
        nbest,
      });
    const profile = { ...opened.model.profile, ...(settings.terms && { speech: undefined }) };
    return rewriteText(text, output, { name: "segmenting", spec, profile }, settings);
  });
}

/** For each word, lines of the word, a probability and the morphs, separated by tabs. */
async function writeRankedSplits(
  tokenizer: Tokenizer,
  text: Source | Source[],
  output: Sink,
  settings: CorpusOptions & { nbest: number },
): Promise<TextSummary> {
  const { normalizer } = tokenizer;
  const corpus = await openCorpus(text, normalizer.profile, { ...settings, ids: false });
  const changes = emptyChangeHistogram();
  const linesFor = (raw: string): string[] => {
    const words = normalizer.tokensOf(raw);
    changes[normalizer.changes]++;
    return words.flatMap((word) =>
      tokenizer
        .rank(word, settings.nbest)
        .map(({ morphs, probability }) => `${word}\t${probability.toPrecision(4)}\t${morphs.join(" ")}`),
    );
  };
  const ranked = corpus.stream("segmenting", (block) =>
    bytesOfLines(linesOf(block).flatMap(splitAtSpaces).flatMap(linesFor)),
  );
  await writeOutput(output, ranked, settings.signal);
  return summarizeText(corpus, changes);
}

/** Opens a segmenter file or a build folder. */
export async function loadSegmenter(
  model: string,
  options: LoadSegmenterOptions = {},
): Promise<LoadedSegmenter> {
  const { marker } = parseOptions(markerSettings, options);
  const opened = await openSegmenter(model);
  return segmenterInMemory(opened.model, marker ?? opened.marker, model);
}
