/** The files of a build folder, and how one is opened. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { inputError, usageError } from "../../../src/base/errors.js";
import { TARGETS } from "../../../src/lexicon/targets/limits.js";
import { MARKERS, type Marker } from "../../../src/morphs/markers/styles.js";
import { checkVersion, readJson, validate } from "../../../src/system/io/json.js";
import { type Source, isFolder } from "../../../src/system/io/source.js";

export const FILES = {
  segmenter: "segmenter.json",
  lm: "lm.arpa",
  binary: "lm.bin",
  lexicon: "lexicon.txt",
  manifest: "manifest.json",
  words: "words.txt",
  report: "report.html",
  names: "names.txt",
  weightedLexicon: "lexiconp.txt",
};
/** Holds a finished build's files for the moment that it takes to move them into place. */
export const PUBLISHING = ".publishing";

export const MANIFEST_FORMAT = "morphlm-build";
export const MANIFEST_VERSION = 1;

const manifestSchema = z.object({
  format: z.literal(MANIFEST_FORMAT),
  version: z.literal(MANIFEST_VERSION),
  // The settings that later commands go by.
  settings: z.object({
    marker: z.enum(MARKERS),
    target: z.enum(TARGETS).optional(),
    dictionary: z.string().optional(),
    phones: z.string().optional(),
    probabilities: z.boolean().optional(),
    binary: z.boolean().optional(),
    graphSafe: z.boolean().optional(),
  }),
});

export interface BuildFolder {
  folder: string;
  segmenter: string;
  lm: string;
  lexicon: string;
  /** The words that the segmenter was trained on, with their counts. */
  words: string;
  marker: Marker;
  /** As the manifest records them. */
  settings: z.infer<typeof manifestSchema>["settings"];
}

/** The build that `source` names, if that is a folder. */
export async function buildAt(source: Source, marker?: Marker): Promise<BuildFolder | undefined> {
  return (await isFolder(source)) ? openBuild(source as string, marker) : undefined;
}

/** Finds the files and settings of a build. A `marker` from the caller must be the build's own. */
export async function openBuild(folder: string, marker?: Marker): Promise<BuildFolder> {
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
      'Give a folder from "morphlm build", or a file',
      { file: folder },
    );
  }
  const content = await readJson(file, "a build's manifest");
  checkVersion(content, MANIFEST_VERSION, file);
  const { settings } = validate(manifestSchema, content, file, "The manifest is damaged: build again");
  if (marker !== undefined && marker !== settings.marker) {
    throw usageError(
      "conflicting-options",
      `${folder} was built with 'marker' ${settings.marker}, not ${marker}`,
      "Drop 'marker'",
    );
  }
  const [segmenter, lm, lexicon, words] = [FILES.segmenter, FILES.lm, FILES.lexicon, FILES.words].map(
    (name) => join(folder, name),
  );
  return { folder, segmenter, lm, lexicon, words, marker: settings.marker, settings };
}
