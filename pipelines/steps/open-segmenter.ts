import type { Marker } from "../../src/markers/styles.js";
import { readAnySegmenter } from "../../src/segment/import/index.js";
import { type SegmenterModel, readSegmenterModel } from "../../src/segment/model-file.js";
import { type Profile, type ProfileChoice, loadProfile } from "../../src/text/profile.js";
import { buildAt } from "../folder/layout.js";
import { DEFAULT_MARKER } from "../settings/defaults.js";

/** Opens a segmenter file or a build folder, which also knows its marker. */
export async function openSegmenter(
  path: string,
  encoding?: string,
): Promise<{ model: SegmenterModel; marker: Marker }> {
  const build = await buildAt(path);
  if (!build) return { model: await readAnySegmenter(path, encoding), marker: DEFAULT_MARKER };
  return { model: await readSegmenterModel(build.segmenter), marker: build.marker };
}

/** The profile that the settings ask for, or else that of the segmenter at `path`. */
export async function profileFor(
  choice: ProfileChoice & { encoding?: string },
  path?: string,
): Promise<Profile> {
  return path === undefined || choice.lang !== undefined || choice.verbatim || choice.splitPunctuation
    ? loadProfile(choice)
    : (await openSegmenter(path, choice.encoding)).model.profile;
}
