import type { CommonOptions } from "../src/base/control.js";
import type { Source } from "../src/system/io/source.js";
import { type LoadedModel, modelInMemory } from "./in-memory/model.js";
import { readingSettings } from "./settings/groups.js";
import type { EncodingOptions } from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { loadLanguageModel } from "./steps/open-model.js";
import { openScoring } from "./steps/open-scoring.js";
import { validatePaths } from "./steps/validate-paths.js";

export interface LoadModelOptions extends CommonOptions, EncodingOptions {}

const LOAD_SETTINGS = { encoding: readingSettings.encoding };

export async function loadModel(source: Source, options: LoadModelOptions = {}): Promise<LoadedModel> {
  const settings = parseOptions(LOAD_SETTINGS, options);
  await validatePaths({ reads: source }, settings);
  const { lm, rule } = await openScoring(source, settings);
  return modelInMemory(await loadLanguageModel(lm, settings), rule);
}
