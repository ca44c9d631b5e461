import type { CommonOptions } from "../src/base/control.js";
import type { Sink } from "../src/system/io/output.js";
import type { Source } from "../src/system/io/source.js";
import { loadProfile } from "../src/text/normalize/profile-file.js";
import {
  profileSettings,
  punctuationSettings,
  readingSettings,
  streamingSettings,
} from "./settings/groups.js";
import type {
  ProfileOptions,
  PunctuationOptions,
  ReadingOptions,
  StreamingOptions,
} from "./settings/options.js";
import { parseOptions } from "./settings/parse.js";
import { toggle } from "./settings/values.js";
import { type TextSummary, rewriteText } from "./steps/rewrite-text.js";
import { withFiles } from "./steps/validate-paths.js";

const SETTINGS = {
  ...profileSettings,
  ...punctuationSettings,
  ...readingSettings,
  ids: toggle,
  ...streamingSettings,
};
export interface NormalizeOptions
  extends CommonOptions, ProfileOptions, PunctuationOptions, ReadingOptions, StreamingOptions {
  /** Keeps the utterance ids of the format `kaldi`. Default: `false`. */
  ids?: boolean;
}

/** Raw text to clean text, one line for each line. */
export async function normalize(
  text: Source | Source[],
  output: Sink,
  options: NormalizeOptions = {},
): Promise<TextSummary> {
  const settings = parseOptions(SETTINGS, options);
  return withFiles({ rewrites: text, writes: output }, settings, async () => {
    const profile = await loadProfile(settings);
    return rewriteText(text, output, { name: "normalizing", spec: { profile }, profile }, settings);
  });
}
