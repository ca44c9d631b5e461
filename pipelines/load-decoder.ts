import type { Source } from "../src/system/io/source.js";
import {
  DECODER_SETTINGS,
  type LoadDecoderOptions,
  type LoadedDecoder,
  decoderInMemory,
} from "./in-memory/decoder.js";
import { parseOptions } from "./settings/parse.js";
import { openDecoder } from "./steps/open-decoder.js";
import { validatePaths } from "./steps/validate-paths.js";

export async function loadDecoder(model: Source, options: LoadDecoderOptions): Promise<LoadedDecoder> {
  const settings = parseOptions(DECODER_SETTINGS, options);
  await validatePaths({ reads: model }, settings);
  return decoderInMemory(await openDecoder(model, settings), settings);
}
