import type { Sink } from "../src/io/output.js";
import type { Source } from "../src/io/source.js";
import { loadProfile } from "../src/text/profile.js";
import {
  profileSettings,
  punctuationSettings,
  readingSettings,
  streamingSettings,
} from "./settings/groups.js";
import { type Options, settle } from "./settings/settle.js";
import { toggle } from "./settings/values.js";
import { claimFiles } from "./steps/claim-files.js";
import { type TextSummary, rewriteText } from "./steps/rewrite-text.js";

const SETTINGS = {
  ...profileSettings,
  ...punctuationSettings,
  ...readingSettings,
  ids: toggle,
  ...streamingSettings,
};
export type NormalizeOptions = Options<typeof SETTINGS>;

/** Raw text to clean text, one line for each line. */
export async function normalize(
  text: Source | Source[],
  output: Sink,
  options: NormalizeOptions = {},
): Promise<TextSummary> {
  const settings = settle(SETTINGS, options);
  await claimFiles({ rewrites: text, writes: output }, settings);
  const profile = await loadProfile(settings);
  return rewriteText(text, output, { name: "normalizing", spec: { profile }, profile }, settings);
}
