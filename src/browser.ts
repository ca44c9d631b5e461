/** `morphlm/browser`: segmenting, scoring and decoding from bytes or URLs, with nothing of Node's. */
import { type ByteSource, fetchModel, fetchSegmenter } from "../pipelines/in-memory/bytes.js";
import {
  DECODER_SETTINGS,
  type LoadDecoderOptions,
  type LoadedDecoder,
  decoderInMemory,
} from "../pipelines/in-memory/decoder.js";
import { type LoadedModel, modelInMemory } from "../pipelines/in-memory/model.js";
import {
  type LoadSegmenterOptions,
  type LoadedSegmenter,
  segmenterInMemory,
} from "../pipelines/in-memory/segmenter.js";
import { DEFAULT_MARKER } from "../pipelines/settings/defaults.js";
import { markerSettings } from "../pipelines/settings/groups.js";
import { parseOptions } from "../pipelines/settings/parse.js";
import { type CommonOptions, controlOf } from "./base/control.js";
import { labelsOfJson } from "./recognize/ctc/label-list.js";
import { textsOfColumns } from "./recognize/ctc/labels.js";
import { planDecoder } from "./recognize/ctc/plan.js";

export type { ByteSource } from "../pipelines/in-memory/bytes.js";
export type { LoadedDecoder, Transcript } from "../pipelines/in-memory/decoder.js";
export type { LoadedModel } from "../pipelines/in-memory/model.js";
export type { LoadedSegmenter, LoadSegmenterOptions } from "../pipelines/in-memory/segmenter.js";
export type { Diagnostic } from "./base/diagnostics.js";
export { MorphlmError } from "./base/errors.js";

/** Loads a `segmenter.json`. */
export async function loadSegmenter(
  source: ByteSource,
  options: LoadSegmenterOptions = {},
): Promise<LoadedSegmenter> {
  const settings = parseOptions(markerSettings, options);
  return segmenterInMemory(
    await fetchSegmenter(source, settings),
    settings.marker ?? DEFAULT_MARKER,
    "the segmenter",
  );
}

/** Loads an ARPA or KenLM file. */
export async function loadModel(source: ByteSource, options: CommonOptions = {}): Promise<LoadedModel> {
  return modelInMemory(await fetchModel(source, controlOf(options)));
}

/** Loads an ARPA or KenLM file, to decode the output of a CTC model that has these `labels`. */
export async function loadDecoder(source: ByteSource, options: LoadDecoderOptions): Promise<LoadedDecoder> {
  const settings = parseOptions(DECODER_SETTINGS, options);
  const model = await fetchModel(source, settings);
  const list = {
    name: "the labels",
    labels: labelsOfJson(settings.labels, "the labels", settings.labelsLang),
    added: [],
  };
  return decoderInMemory(
    {
      model,
      planFor: (width) =>
        planDecoder(model, textsOfColumns(list, settings, width), { ...settings, boosts: [] }),
    },
    settings,
  );
}
