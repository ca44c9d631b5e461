/** What a build that is made from another takes over from it. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { inputError, usageError } from "../../../src/base/errors.js";
import { TARGET_BY_NAME } from "../../../src/lexicon/targets/index.js";
import { type Checksum, checksumOfFile } from "../../../src/system/io/checksum.js";
import type { BuildOptions } from "../../settings/build.js";
import { type BuildFolder, openBuild } from "../folder/layout.js";

export interface OldBuild {
  old: BuildFolder;
  /** The checksums of its segmenter, model and lexicon, which tell it from any other. */
  key: Checksum[];
}

/** `command` only reads `source`, so `folder` must lie outside it. */
export async function openOldBuild(source: string, folder: string, command: string): Promise<OldBuild> {
  const old = await openBuild(source);
  if (!relative(realpathSync(source), realPathOf(folder)).startsWith(".."))
    throw usageError(
      "would-overwrite",
      `${folder} would change ${source}, which ${command} never does`,
      "Give 'output' a folder of its own",
    );
  return {
    old,
    key: await Promise.all([old.segmenter, old.lm, old.lexicon].map((file) => checksumOfFile(file))),
  };
}

function realPathOf(path: string): string {
  return existsSync(path)
    ? realpathSync(path)
    : join(realPathOf(dirname(resolve(path))), relative(dirname(resolve(path)), resolve(path)));
}

/** The old build's marker and target, with the tables that its files were numbered by and the dictionary that they came from. */
export function inherited(old: BuildFolder, given: { dictionary?: string }): BuildOptions {
  const { target, probabilities, dictionary, binary, written, graphSafe } = old.settings;
  const table = target && TARGET_BY_NAME[target].phonesFile;
  // The name of a pipe, such as /dev/fd/63, may stand for another one by now.
  const isGone = dictionary !== undefined && !(existsSync(dictionary) && statSync(dictionary).isFile());
  if (isGone && given.dictionary === undefined) {
    throw inputError(
      "file-not-found",
      `the build was made with the dictionary ${dictionary}, which is not there`,
      "Give it with 'dictionary'",
      { file: old.folder },
    );
  }
  const phones = table && old.settings.phones !== undefined ? join(old.folder, table) : undefined;
  return { marker: old.marker, target, probabilities, dictionary, phones, binary, written, graphSafe };
}
