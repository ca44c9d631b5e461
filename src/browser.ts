/** `morphlm/browser`: segmenting, scoring and decoding from bytes or URLs, with nothing of Node's. */
import { z } from "zod";
import {
  type ByteSource,
  fetchFile,
  fetchModel,
  fetchSegmenter,
  linesOfFile,
} from "../pipelines/in-memory/bytes.js";
import type { LoadDecoderOptions, LoadedDecoder } from "../pipelines/in-memory/decoder-types.js";
import { decoderInMemory } from "../pipelines/in-memory/decoder.js";
import { DECODER_SETTINGS, Decoding, termsOf } from "../pipelines/in-memory/decoding.js";
import { type LoadedModel, modelInMemory, openModelOf } from "../pipelines/in-memory/model.js";
import {
  type LoadedSegmenter,
  type LoadSegmenterOptions,
  segmenterInMemory,
} from "../pipelines/in-memory/segmenter.js";
import { DEFAULT_MARKER } from "../pipelines/settings/defaults.js";
import { markerSettings } from "../pipelines/settings/groups.js";
import type { MarkerOptions } from "../pipelines/settings/options.js";
import { parseOptions } from "../pipelines/settings/parse.js";
import type { CommonOptions } from "./base/control.js";
import { usageError } from "./base/errors.js";
import { unitTableOf } from "./lm/model/vocabulary.js";
import { detectMarker } from "./morphs/markers/mark.js";
import { UNMARKED } from "./morphs/markers/styles.js";
import { Tokenizer } from "./morphs/tokenize/tokenizer.js";
import { labelListOfJson, parseLabels } from "./recognize/ctc/label-list.js";

export type { ByteSource } from "../pipelines/in-memory/bytes.js";
export type {
  BatchOptions,
  DecoderStream,
  LoadDecoderOptions,
  LoadedDecoder,
  PartialTranscript,
  Transcript,
  UtteranceOptions,
} from "../pipelines/in-memory/decoder-types.js";
export type { LoadedModel } from "../pipelines/in-memory/model.js";
export type { Scorer, ScorerOptions, ScorerState } from "../pipelines/in-memory/scorer.js";
export type { LoadedSegmenter, LoadSegmenterOptions } from "../pipelines/in-memory/segmenter.js";
export type { Diagnostic } from "./base/diagnostics.js";
export { MorphlmError } from "./base/errors.js";
export type { Logits } from "./recognize/ctc/tensor.js";

export interface LoadModelOptions extends CommonOptions, MarkerOptions {
  /** The `segmenter.json` of the model's build. With it, the model takes raw text. Default: none, and it takes tokens. */
  segmenter?: ByteSource;
}

const MODEL_SETTINGS = { ...markerSettings, segmenter: z.custom<ByteSource>().optional() };

/** Loads a `segmenter.json`. */
export async function loadSegmenter(
  source: ByteSource,
  options: LoadSegmenterOptions = {},
): Promise<LoadedSegmenter> {
  const settings = parseOptions(markerSettings, options);
  const model = await fetchSegmenter(source, settings);
  return segmenterInMemory(model, settings.marker ?? DEFAULT_MARKER, "the segmenter");
}

/** Loads an ARPA or KenLM file. */
export async function loadModel(source: ByteSource, options: LoadModelOptions = {}): Promise<LoadedModel> {
  const settings = parseOptions(MODEL_SETTINGS, options);
  const model = await fetchModel(source, settings);
  if (settings.segmenter === undefined) return modelInMemory(model);
  const marker = settings.marker ?? detectMarker(unitTableOf(model.units).texts()) ?? UNMARKED;
  return modelInMemory(model, await Tokenizer.of(await fetchSegmenter(settings.segmenter, settings), marker));
}

/**
 * Loads a decoder for the output of a CTC model. `source` is an ARPA or KenLM file, or what `loadModel` gave.
 * `labels` may be a file's URL or bytes.
 */
export async function loadDecoder(
  source: ByteSource | LoadedModel,
  options: Omit<LoadDecoderOptions, "labels"> & { labels: LoadDecoderOptions["labels"] | ByteSource },
): Promise<LoadedDecoder> {
  const settings = parseOptions(DECODER_SETTINGS, options as LoadDecoderOptions);
  const { labels, boost = [] } = settings;
  if (typeof boost === "string")
    throw usageError("invalid-option", "'boost' cannot be a file in a browser", "Give a list of words");
  const opened = openModelOf(source) ?? { model: await fetchModel(source as ByteSource, settings) };
  const language = settings.labelsLang ?? opened.normalizer?.profile.locale;
  const isFile = typeof labels === "string" || labels instanceof URL || "byteLength" in labels;
  const file = isFile && (await fetchFile(labels as ByteSource, "the labels", settings));
  const list = file
    ? parseLabels(linesOfFile(file), file.name, language)
    : labelListOfJson(labels, "the labels", language);
  return decoderInMemory(new Decoding(opened, list, termsOf(boost), settings));
}
