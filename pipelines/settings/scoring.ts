/** The settings that say which words are the same, for the commands that count errors. */
import { profileSettings, readingSettings } from "./groups.js";
import type { Settings } from "./parse.js";
import { path, toggle } from "./values.js";

export const scoringSettings = {
  ...profileSettings,
  dropTags: toggle,
  replacements: path.optional(),
  encoding: readingSettings.encoding,
};
export type ScoringSettings = Settings<typeof scoringSettings>;
