import type { AnyModel } from "../src/lm/scoring/sharing.js";
import type { Source } from "../src/system/io/source.js";
import type { LoadDecoderOptions, LoadedDecoder } from "./in-memory/decoder-types.js";
import { decoderInMemory } from "./in-memory/decoder.js";
import { DECODER_SETTINGS, type OpenModel } from "./in-memory/decoding.js";
import { type LoadedModel, openModelOf } from "./in-memory/model.js";
import { parseOptions } from "./settings/parse.js";
import { openDecoder } from "./steps/open-decoder.js";
import { validatePaths } from "./steps/validate-paths.js";

/** `model` is a build folder or a model file, or what `loadModel` gave, which any number of decoders can share. */
export async function loadDecoder(
  model: Source | LoadedModel,
  options: LoadDecoderOptions,
): Promise<LoadedDecoder> {
  const settings = parseOptions(DECODER_SETTINGS, options);
  const loaded = openModelOf(model) as OpenModel<AnyModel> | undefined;
  if (!loaded) await validatePaths({ reads: model as Source }, settings);
  return decoderInMemory(await openDecoder(loaded ?? (model as Source), settings));
}
