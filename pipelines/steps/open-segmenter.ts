import { expectString } from "../../src/base/arguments.js";
import type { Marker } from "../../src/morphs/markers/styles.js";
import { readAnySegmenter } from "../../src/morphs/segmenters/import/index.js";
import { readSegmenterModel } from "../../src/morphs/segmenters/model-file.js";
import type { SegmenterModel } from "../../src/morphs/segmenters/model.js";
import { loadProfile, type ProfileChoice } from "../../src/text/normalize/profile-file.js";
import type { Profile } from "../../src/text/normalize/profile.js";
import { buildAt } from "../build/folder/layout.js";
import { DEFAULT_MARKER } from "../settings/defaults.js";

/** Opens a segmenter file or a build folder, which also knows its marker. */
export async function openSegmenter(
  path: string,
  encoding?: string,
): Promise<{ model: SegmenterModel; marker: Marker }> {
  expectString(path, "the segmenter", "Give its path");
  const build = await buildAt(path);
  if (!build) return { model: await readAnySegmenter(path, encoding), marker: DEFAULT_MARKER };
  return { model: await readSegmenterModel(build.segmenter), marker: build.marker };
}

/** The segmenter that `--continue` names. */
export async function openEarlier(settings: {
  continue?: string;
  encoding?: string;
}): Promise<SegmenterModel | undefined> {
  return settings.continue === undefined
    ? undefined
    : (await openSegmenter(settings.continue, settings.encoding)).model;
}

/** The profile that the settings ask for, or else that of `segmenter`. */
export async function profileFor(choice: ProfileChoice, segmenter?: SegmenterModel): Promise<Profile> {
  return !segmenter || choice.lang !== undefined || choice.verbatim || choice.splitPunctuation
    ? loadProfile(choice)
    : segmenter.profile;
}
