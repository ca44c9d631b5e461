/** What `decode` and `loadDecoder` share: the model, the labels and the words to boost. */
import { inputError } from "../../src/base/errors.js";
import { readTerms } from "../../src/lm/prefix/terms-file.js";
import type { AnyModel } from "../../src/lm/scoring/sharing.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import { readLabels } from "../../src/recognize/ctc/label-file.js";
import { labelListOfJson } from "../../src/recognize/ctc/label-list.js";
import { textsOfColumns } from "../../src/recognize/ctc/labels.js";
import type { Source } from "../../src/system/io/source.js";
import { Normalizer } from "../../src/text/normalize/normalize.js";
import { buildAt } from "../build/folder/layout.js";
import { type DecoderSettings, Decoding, type OpenModel, termsOf } from "../in-memory/decoding.js";
import { loadLanguageModel, quickestModelInput } from "./open-model.js";

interface FirstArray {
  name: string;
  width: number;
  count: number;
}

/** The labels are held against the `first` array before the model is read, which takes longer. */
export async function openDecoder(
  source: Source | OpenModel<AnyModel>,
  settings: DecoderSettings,
  first?: FirstArray,
): Promise<Decoding<AnyModel>> {
  const isOpen = typeof source === "object" && "model" in source;
  const known = isOpen ? source : await aboutModel(source, settings);
  const language = settings.labelsLang ?? known.normalizer?.profile.locale;
  const { labels, boost = [] } = settings;
  const list =
    typeof labels === "string"
      ? await readLabels(labels, { ...settings, language })
      : labelListOfJson(labels, "the labels", language);
  const isFitting = (length: number): boolean => Math.abs(length - list.labels.length) <= 2;
  if (first && !isFitting(first.width) && isFitting(first.count))
    throw inputError(
      "mismatched-inputs",
      `the array is ${first.count} by ${first.width}, and there are ${list.labels.length} labels`,
      "If it is labels by frames, transpose it",
      { file: first.name },
    );
  textsOfColumns(list, { ...settings, onNote: undefined }, first?.width, first?.name);
  const terms = typeof boost === "string" ? await readTerms(boost, settings) : termsOf(boost);
  const model = isOpen
    ? source.model
    : await loadLanguageModel(await quickestModelInput(source, settings), settings);
  return new Decoding({ ...known, model }, list, terms, settings);
}

async function aboutModel(source: Source, { marker }: DecoderSettings): Promise<Omit<OpenModel, "model">> {
  const build = await buildAt(source, marker);
  return {
    file: typeof source === "string" ? source : undefined,
    marker: build?.marker,
    normalizer: build && (await Normalizer.of((await readSegmenterModel(build.segmenter)).profile)),
  };
}
