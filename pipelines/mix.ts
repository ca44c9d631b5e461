import { isDeepStrictEqual } from "node:util";
import type { CommonOptions, Control } from "../src/base/control.js";
import { note } from "../src/base/diagnostics.js";
import { inputError, usageError } from "../src/base/errors.js";
import { normalized } from "../src/base/math/arrays.js";
import { writeTreeModel } from "../src/lm/formats/arpa/write-tree.js";
import { makeGraphSafe } from "../src/lm/model/graph-safety.js";
import { countKnown, fitWeights } from "../src/lm/model/mix-weights.js";
import { mixModels } from "../src/lm/model/mix.js";
import type { TreeModel } from "../src/lm/model/tree-model.js";
import { canonicalUnit, unitTableOf } from "../src/lm/model/vocabulary.js";
import { detectMarker } from "../src/morphs/markers/mark.js";
import { readSegmenterModel } from "../src/morphs/segmenters/model-file.js";
import { Tokenizer } from "../src/morphs/tokenize/tokenizer.js";
import type { Sink } from "../src/system/io/output.js";
import { peekInput } from "../src/system/io/peek-input.js";
import { singleInput, type Source } from "../src/system/io/source.js";
import { markerShown } from "../src/text/corpus/formats/hints.js";
import { type CorpusOptions, openCorpus } from "../src/text/corpus/stream.js";
import { buildAt } from "./build/folder/layout.js";
import { modelSettings, readingSettings } from "./settings/groups.js";
import type { EncodingOptions, GraphOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { path, weightsFor, weightsSetting } from "./settings/values.js";
import { readDevText } from "./steps/dev-text.js";
import { loadTreeModel, modelInput } from "./steps/open-model.js";
import { withFiles } from "./steps/validate-paths.js";
import { readVocabulary } from "./steps/vocabulary-file.js";

const HEAD_BYTES = 1 << 14;

const SETTINGS = {
  weights: weightsSetting,
  dev: path.optional(),
  addUnits: path.optional(),
  graphSafe: modelSettings.graphSafe,
  encoding: readingSettings.encoding,
};
export interface MixOptions extends CommonOptions, GraphOptions, EncodingOptions {
  /** One for each model. Default: equal, or fitted on `dev`. */
  weights?: number[] | string;
  /** A file of held-out tokens to fit the weights on, or raw text if the models are build folders. Default: none. */
  dev?: string;
  /** A file of units to add, each as likely as the median unigram. Default: none. */
  addUnits?: string;
}

export interface MixSummary {
  order: number;
  counts: number[];
  weights: number[];
}

/** Interpolates ARPA models into one, with `weights`, with weights fitted on the tokens in `dev`, or evenly. */
export async function mix(lms: Source[], output: Sink, options: MixOptions = {}): Promise<MixSummary> {
  const settings = parseOptions(SETTINGS, options);
  if (settings.weights && settings.dev)
    throw usageError("conflicting-options", "'weights' and 'dev' both set the weights", "Give one of them");
  if (!Array.isArray(lms) || lms.length === 0)
    throw usageError("no-input", "no model was given", "Name at least one");
  let weights = normalized(weightsFor(settings.weights, lms.length, "models"));
  return withFiles({ rewrites: lms, writes: output }, settings, async () => {
    const inputs = await Promise.all(lms.map(modelInput));
    const tokenizer = await commonTokenizer(lms, settings);
    const dev = settings.dev === undefined ? undefined : await readDev(settings.dev, tokenizer, settings);
    const added =
      settings.addUnits === undefined
        ? []
        : [...(await readVocabulary(settings.addUnits, settings)).units].map(canonicalUnit);

    const models: TreeModel[] = [];
    for (const input of inputs) models.push(await loadTreeModel(input, settings));
    const markers = new Set(models.map((model) => detectMarker(unitTableOf(model.units).texts()) ?? "none"));
    if (markers.size > 1)
      settings.onNote?.(
        note(
          "marker-doubt",
          `The models seem to mark words in different ways (${[...markers].join(", ")})`,
          "Mix models of one 'marker'",
        ),
      );
    if (dev) {
      const fitted = fitWeights(models, dev);
      if (!fitted)
        throw inputError(
          "mismatched-inputs",
          "no model knows any of these tokens",
          "Segment the text as for the models",
          {
            file: settings.dev,
          },
        );
      weights = fitted;
      const [known, all] = [countKnown(models, dev), dev.flat().length];
      if (known < all / 2)
        settings.onNote?.(
          note(
            "unknown-tokens",
            `${settings.dev}: the models know only ${known} of its ${all} tokens`,
            "Segment the text as for the models",
            { file: settings.dev },
          ),
        );
    }
    const mixed = mixModels(models, weights, added);
    if (settings.graphSafe) makeGraphSafe(mixed);
    await writeTreeModel(mixed, output, settings);
    return { order: mixed.tree.order, counts: mixed.tree.counts, weights };
  });
}

/** The first one's, if all the models are build folders. */
async function commonTokenizer(lms: Source[], { onNote }: Control): Promise<Tokenizer | undefined> {
  const builds = (await Promise.all(lms.map((lm) => buildAt(lm)))).flatMap((build) => build ?? []);
  const segmenters = await Promise.all(builds.map(({ segmenter }) => readSegmenterModel(segmenter)));
  // Adapting adds names and letters to a segmenter, which still splits other words as it did.
  const other = segmenters.findIndex(
    ({ model, profile }) =>
      !isDeepStrictEqual([model, profile], [segmenters[0].model, segmenters[0].profile]),
  );
  if (other >= 0)
    onNote?.(
      note(
        "settings-differ",
        `${builds[0].folder} and ${builds[other].folder} have different segmenters, so the mix has different units for one word`,
        `Build the second with "--segmenter ${builds[0].folder}", or both at once with "build --weights"`,
      ),
    );
  return builds.length === lms.length ? Tokenizer.of(segmenters[0], builds[0].marker) : undefined;
}

/** With a `tokenizer` the text is raw, unless it has the marks of tokens. */
async function readDev(
  file: string,
  tokenizer: Tokenizer | undefined,
  options: CorpusOptions,
): Promise<string[][]> {
  const [head, input] = await peekInput(
    await singleInput(file),
    options,
    ({ length }) => length >= HEAD_BYTES,
  );
  if (!tokenizer || markerShown(head.toString().split("\n")))
    return readDevText(await openCorpus([input], undefined, { ...options, isTokens: true }));
  return readDevText(await openCorpus([input], tokenizer.normalizer.profile, options), (line) =>
    tokenizer.tokensOfLine(line),
  );
}
