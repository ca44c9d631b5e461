/** What `decode` and `loadDecoder` share: the model, the labels and the words to boost. */
import { inputError } from "../../src/base/errors.js";
import { readBoosts } from "../../src/lm/prefix/boost-file.js";
import { type Boost, boostedText } from "../../src/lm/prefix/boost.js";
import type { AnyModel } from "../../src/lm/scoring/sharing.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import { readLabels } from "../../src/recognize/ctc/label-file.js";
import { type LabelList, labelsOfJson } from "../../src/recognize/ctc/label-list.js";
import { textsOfColumns } from "../../src/recognize/ctc/labels.js";
import { planDecoder } from "../../src/recognize/ctc/plan.js";
import type { Source } from "../../src/system/io/source.js";
import { buildAt } from "../build/folder/layout.js";
import type { DecodingSettings, OpenDecoder } from "../in-memory/decoder.js";
import { loadLanguageModel, quickestModelInput } from "./open-model.js";

interface FirstArray {
  name: string;
  width: number;
  count: number;
}

/** The labels are held against the `first` array before the model is read, which takes longer. */
export async function openDecoder(
  source: Source,
  settings: DecodingSettings,
  first?: FirstArray,
): Promise<OpenDecoder & { model: AnyModel }> {
  const build = await buildAt(source, settings.marker);
  const profile = build && (await readSegmenterModel(build.segmenter)).profile;
  const language = settings.labelsLang ?? profile?.locale;
  const { labels, boost = [], boostWeight } = settings;
  const list: LabelList =
    typeof labels === "string"
      ? await readLabels(labels, { ...settings, language })
      : { name: "the labels", labels: labelsOfJson(labels, "the labels", language), added: [] };
  const isFitting = (length: number): boolean => Math.abs(length - list.labels.length) <= 2;
  if (first && !isFitting(first.width) && isFitting(first.count))
    throw inputError(
      "mismatched-inputs",
      `the array is ${first.count} by ${first.width}, and there are ${list.labels.length} labels`,
      "If it is labels by frames, transpose it",
      { file: first.name },
    );
  textsOfColumns(list, { ...settings, onNote: undefined }, first?.width, first?.name);
  const boosts =
    typeof boost === "string"
      ? await readBoosts(boost, boostWeight, settings)
      : boost.map((text): Boost => [boostedText(text), boostWeight]).filter(([text]) => text);

  const model = await loadLanguageModel(await quickestModelInput(source, settings), settings);
  const options = {
    onNote: settings.onNote,
    marker: build?.marker ?? settings.marker,
    locale: profile?.locale,
    boosts,
  };
  return { model, planFor: (width) => planDecoder(model, textsOfColumns(list, settings, width), options) };
}
