/** Opens a build folder. */
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { inputError } from "../../../src/base/errors.js";
import type { JoinedMarker, Marker } from "../../../src/morphs/markers/styles.js";
import { readJson } from "../../../src/system/io/json.js";
import { isFolder, type Source } from "../../../src/system/io/source.js";
import { FILES, settingsOfManifest, type StoredSettings } from "./manifest.js";
/** Holds a finished build's files for the moment that it takes to move them into place. */
export const PUBLISHING = ".publishing";

export interface BuildFolder {
  folder: string;
  segmenter: string;
  lm: string;
  lexicon: string;
  /** The words that the segmenter was trained on, with their counts. */
  words: string;
  marker: Marker;
  /** As the manifest records them. */
  settings: StoredSettings;
}

/** The build that `source` names, if that is a folder. */
export async function buildAt(source: Source, marker?: Marker): Promise<BuildFolder | undefined> {
  return (await isFolder(source)) ? openBuild(source as string, marker) : undefined;
}

/** Finds the files and settings of a build. A `marker` from the caller must be the build's own. */
export async function openBuild(folder: string, marker?: JoinedMarker): Promise<BuildFolder> {
  const file = join(folder, FILES.manifest);
  if (existsSync(join(folder, PUBLISHING))) {
    throw inputError(
      "interrupted-build",
      "a build was stopped while it moved its files here",
      "Run it again to finish",
      {
        file: folder,
      },
    );
  }
  if (!existsSync(file)) {
    throw inputError(
      "wrong-kind",
      `this is not a build folder: it has no ${FILES.manifest}`,
      existsSync(folder) && !statSync(folder).isDirectory()
        ? 'Give a folder from "morphlm build"'
        : 'Give a folder from "morphlm build", or a file',
      { file: folder },
    );
  }
  const settings = settingsOfManifest(await readJson(file, "a build's manifest"), file, marker);
  const [segmenter, lm, lexicon, words] = [FILES.segmenter, FILES.lm, FILES.lexicon, FILES.words].map(
    (name) => join(folder, name),
  );
  return { folder, segmenter, lm, lexicon, words, marker: settings.marker, settings };
}
