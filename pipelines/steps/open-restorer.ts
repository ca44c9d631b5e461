/** What `restore`, `decode` and `loadRestorer` share. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expectString } from "../../src/base/arguments.js";
import { inputError } from "../../src/base/errors.js";
import { readTerms } from "../../src/lm/prefix/terms-file.js";
import type { Term } from "../../src/lm/prefix/terms.js";
import { readWrittenModel } from "../../src/recognize/written/model-file.js";
import { Restorer } from "../../src/recognize/written/restorer.js";
import type { Source } from "../../src/system/io/source.js";
import { openBuild } from "../build/folder/layout.js";
import { FILES } from "../build/folder/manifest.js";
import type { Terms } from "../in-memory/decoder-types.js";
import { DECODER_SETTINGS, termsOf } from "../in-memory/decoding.js";
import { readingSettings } from "../settings/groups.js";
import type { EncodingOptions } from "../settings/options.js";
import type { Settings } from "../settings/parse.js";
import { toggle } from "../settings/values.js";

export const RESTORER_SETTINGS = {
  digits: toggle.default(true),
  boost: DECODER_SETTINGS.boost,
  inflect: DECODER_SETTINGS.inflect,
  encoding: readingSettings.encoding,
};

export interface RestorerOptions extends EncodingOptions {
  /** Writes numbers in digits where the corpus would. Default: `true`. */
  digits?: boolean;
  /** Terms that keep the capitals that they are listed with, or a file of them. Default: none. */
  boost?: string | Terms;
  /** Takes each of those for a base form, whose last letters may change. Default: `false`. */
  inflect?: boolean;
}

/** A decoder gives the terms that it has `read`, as a pipe can be read only once. */
export async function openRestorer(
  folder: Source,
  settings: Settings<typeof RESTORER_SETTINGS>,
  read?: Term[],
): Promise<Restorer> {
  expectString(folder, "the build folder", "Give its path");
  const file = join((await openBuild(folder as string)).folder, FILES.written);
  if (!existsSync(file))
    throw inputError(
      "wrong-kind",
      "this build has not learned capitals and punctuation",
      'Build it again with "--written"',
      { file: folder as string },
    );
  const { boost = [] } = settings;
  const terms = read ?? (typeof boost === "string" ? await readTerms(boost, settings) : termsOf(boost));
  return Restorer.of(await readWrittenModel(file), { ...settings, terms });
}
