import type { Tags } from "../../src/morphs/markers/roles.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import type { BuildFolder } from "../build/folder/layout.js";

/** Which tags a build's tokens can have, by its units and the recognizer that it was made for. */
export async function tagsOfBuild(build?: BuildFolder): Promise<Partial<Tags>> {
  if (!build) return {};
  const { variants = [] } = await readSegmenterModel(build.segmenter);
  const { target } = build.settings;
  return {
    silences: target === "pocketsphinx" || target === "kaldi",
    variantNumbers: target === "pocketsphinx",
    pronunciations: variants.length > 0,
  };
}
